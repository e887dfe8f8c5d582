description: A progress bar or a meter.
value: The share that is lit.
palette: color
let:
  pixels: round(value * length * 256) / 256
level: max(pixels - along, value >= 1)
color: p
