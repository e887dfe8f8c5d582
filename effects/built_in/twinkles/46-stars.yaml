description: Stars that rise quickly out of the dark, and fade slowly.
intensity: How many shine at once.
palette: color
let:
  turns: t * (0.12 + 0.18 * random(i)) + random(i, 1)
  age: frac(turns)
  luck: random(floor(turns), i)
level: (luck < mix(0.02, 0.9, intensity ** 2)) * min(age * 6, (1 - age) * 1.2)
color: frac(luck * 29)
