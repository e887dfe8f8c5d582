description: A saw's teeth, each with a bright front and a fading back.
size: How long the teeth are.
intensity: How slowly they fade.
palette: color
let:
  period: 2 * sqrt(length) * 9 ** (size - 0.5)
  behind: frac(t * 0.7 - along / period + floor(aside / 4) / 2)
level: min((1 - behind) / (1 + behind * (25 ** (0.5 - intensity) - 1)), behind * period)
color: behind
