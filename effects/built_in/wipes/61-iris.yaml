description: Opens from the middle, and then the dark follows it out.
size: How soft the edge is.
palette: color
let:
  out: (abs(x - 0.5) + abs(y - 0.5)) if height > 1 else abs(2 * p - 1)
  edge: 3 / length + 0.5 * size ** 3
level: 0.5 + (tri(frac(t / 4) - out * 0.4) - 0.5) / edge
color: out
