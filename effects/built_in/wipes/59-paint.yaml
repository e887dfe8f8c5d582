description: Each new colour of the palette is wiped over the last.
size: How soft the edge is.
palette: party
let:
  edge: 1.5 / length + 0.6 * size ** 3
  coats: t / 2.5 - 0.8 * across - 0.12 * random(aside) * (height > 1)
color: tri(frac(floor(coats) * 0.19) + 0.19 * clamp(frac(coats) / edge))
