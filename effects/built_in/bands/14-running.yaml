description: "Running lights: soft waves of light."
size: How long the waves are.
intensity: How broad the crests are.
palette: color
let:
  period: 2.5 * sqrt(length) * 9 ** (size - 0.5)
  bend: 0.3 * wave(aside / sqrt(length) / 4)
  crest: wave(along / period + bend - frac(t * 0.6))
level: crest / (crest + (1 - crest) * 25 ** (0.5 - intensity))
color: tri(across / 2 - t / 20)
