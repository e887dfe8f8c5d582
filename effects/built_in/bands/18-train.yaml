description: A few blocks of light that run round together, over the background.
size: How long the train is.
intensity: How many blocks it has, from 1 to 5.
palette: color
let:
  share: mix(0.1, 0.8, size)
  blocks: round(1 + 4 * intensity)
  behind: frac(frac(t / 4) - across + floor(aside / 4) * 0.382) / share
  block: min(behind, 1) * blocks
level: (tri(block) - 0.25) * min(length * share / blocks / 2, 12)
color: clamp(floor(block) / max(blocks - 1, 1)) * 0.8
