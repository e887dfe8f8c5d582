description: A string of evenly spaced bulbs, each of which dims now and then.
size: How far apart the bulbs are.
intensity: How deeply they dim.
palette: color
let:
  spacing: round(1 + 3 * size + 4 * size ** 4)
  place: column + row * ceil(spacing / 2)
  dip: wave(t * (0.15 + 0.3 * random(i)) + random(i, 1))
level: (frac((place + 0.5) / spacing) < 1 / spacing) * (1 - dip * dip * dip * mix(0.3, 1.3, intensity))
color: frac(place / spacing * 0.382 + 0.1)
