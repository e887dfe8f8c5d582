description: Bands that turn one way, rest and turn back, like a washing machine.
size: How wide the bands are.
intensity: How far they turn.
palette: color
let:
  period: 2 * sqrt(length) * 9 ** (size - 0.5)
  turned: smoothstep(0.1, 0.9, tri(t / 8)) * (1 + 6 * intensity)
  band: (along + abs(aside - n / length / 2) * (height > 1)) / period - turned
level: 1.5 * wave(band)
color: tri(band / 4)
