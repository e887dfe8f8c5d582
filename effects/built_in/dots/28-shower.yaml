description: Shooting stars with crumbling tails, aslant on a matrix.
size: How long the tails are.
intensity: How many there are.
palette: color
let:
  lane: round(aside - along * (height > 1))
  gap: 4 * sqrt(length) * 4 ** (size - 0.5)
  flight: t * (0.5 + 0.5 * random(lane)) + random(lane, 1) - along / gap
  age: frac(flight)
  luck: random(floor(flight), lane)
  share: mix(0.2, 1.3, intensity) / (1 + 2 * (height > 1))
level: (luck < share) * min(1.15 - age * (1.2 + 2 * random(i)), age * gap / 1.5)
color: luck / min(share, 1)
