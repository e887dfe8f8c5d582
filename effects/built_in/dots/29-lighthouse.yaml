description: Beams that turn about the middle, as if they swept along a wall.
size: How wide the beams are.
intensity: How many beams there are.
palette: color
let:
  right: (column - (width - 1) / 2) / width
  bearing: atan2(right, (y - 0.5) * height / width) if height > 1 else atan2(p - 0.5, 0.2)
  turn: (bearing / tau - frac(t / 5)) * round(1 + 2 * intensity)
level: 1.2 - tri(turn) * 3.5 * 6 ** (0.5 - size)
color: tri(bearing / tau + frac(t / 12))
