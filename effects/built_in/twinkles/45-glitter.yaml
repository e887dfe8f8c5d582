description: Quick glints over a dimmer bed of colour.
intensity: How many glints there are.
palette: color
let:
  turns: t * (1.5 + random(i)) + random(i, 1)
  glint: (random(floor(turns), i) < mix(0.01, 0.2, intensity)) * tri(turns)
level: 0.35 + 0.9 * glint
color: tri(column / width / 2 - frac(t / 14) + glint / 4)
