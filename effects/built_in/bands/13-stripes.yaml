description: Stripes that march along, aslant on a matrix.
size: How wide the stripes are.
intensity: How much of each stripe is lit.
palette: color
let:
  period: max(2 * sqrt(length) * 9 ** (size - 0.5), 2)
  stripe: tri((along + aside) / period - frac(t * 0.8))
level: (mix(0.1, 0.9, intensity) - stripe) * period / 2 + 0.5
color: p
