description: Fills from the start, and draws back again.
size: How soft the edge is.
palette: color
let:
  edge: 1.5 / length + 0.8 * size ** 3
  slant: (across + aside / length / 2) / (1 + (n / length - 1) / length / 2 * (height > 1))
level: (smoothstep(0.03, 0.97, tri(t / 5)) * (1 + edge) - slant) / edge
color: p
