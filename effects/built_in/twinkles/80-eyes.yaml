description: Pairs of eyes that open in the dark, glance about, blink and fade.
size: How large they are.
intensity: How often they appear.
palette: color
let:
  radius: max(sqrt(width) / (2 if height > 1 else 5) * 4 ** (size - 0.5), 0.8)
  room: width / max(floor(width / radius / 14), 1)
  pair: floor((column + 0.5) / room)
  turns: t / 4.3 + random(pair) * (pair > 0)
  age: frac(turns)
  luck: random(floor(turns), pair)
  glance: radius * (smoothstep(0.25, 0.32, age) - smoothstep(0.68, 0.75, age)) * sign(frac(luck * 7) - 0.5)
  middle: pair * room + room / 2 + max(room - 8 * radius, 0) * (frac(luck * 17) - 0.5) + glance
  sideways: (abs(column + 0.5 - middle) - 1.8 * radius) / radius
  down: (row - (height - 1) * mix(0.25, 0.75, frac(luck * 53))) / radius
  lids: clamp(min(age * 10, abs(age - 0.5) * 40 - 0.3))
  # Each eye is an almond, whose outer corner is higher.
  shape: 1 - sideways ** 2 - abs(down + 0.25 * sideways) * (height > 1) / (0.1 + 0.7 * lids)
level: (luck < mix(0.3, 1.4, intensity)) * clamp(2.5 * shape) * min(lids, (1 - age) * 5)
color: frac(luck * 29)
