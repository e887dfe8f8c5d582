description: Drops that appear, run a little way and fade. On a matrix they fall.
size: How long the drops are.
intensity: How hard it rains.
palette: color
let:
  gap: height * 1.3 if height > 1 else 1.6 * sqrt(length)
  lane: column if height > 1 else floor(along / gap)
  down: row if height > 1 else along - lane * gap
  falls: t * (0.55 + 0.35 * random(lane)) + random(lane, 1)
  age: frac(falls)
  luck: random(floor(falls), lane)
  tail: gap / 4 * 4 ** (size - 0.5)
  behind: age * gap * 1.2 - down
  fade: 1 if height > 1 else min(wave(down / gap) * 2, 1)
  share: mix(0.2, 1.4, intensity) / (1 + 0.6 * (height > 1))
level: (luck < share) * clamp(min(behind, 1.3 - behind / tail)) * fade * min(8 - 8 * age, 1)
color: frac(luck * 7)
