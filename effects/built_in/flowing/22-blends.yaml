description: Broad colours that melt slowly into each other.
size: How broad the colours are.
intensity: How many colours show at once.
palette: party
let:
  scale: 9 ** (0.5 - size) / max(width, height) ** 0.7
  first: wave((column + row * 0.6) * scale * 0.31 + frac(t / 13))
  second: wave((column * 0.7 - row) * scale * 0.27 - frac(t / 17))
color: tri((first + second) * mix(0.05, 0.4, intensity) + frac(t / 24))
