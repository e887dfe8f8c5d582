description: Lit pixels and gaps in turn, chequered on a matrix.
size: How many pixels are lit, from 1 to 16.
intensity: How many are left out, from 1 to 16.
palette: color
let:
  lit: round(16 ** size)
  period: lit + round(16 ** intensity)
  place: floor(along) + floor(aside / lit) * lit
level: frac((place + 0.5) / period) < lit / period
color: p
