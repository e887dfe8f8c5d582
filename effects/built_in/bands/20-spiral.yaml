description: A turning spiral. On a strip, bands gather speed from the middle.
size: How far apart the turns are.
intensity: How broad the arms are.
palette: color
let:
  right: column - (width - 1) / 2
  up: (height - 1) / 2 - row
  radius: sqrt(hypot(right, up) + 1) * 0.8 / max(width, height) ** 0.1
  arms: atan2(up, right) / pi * (height > 1)
level: 1.3 - tri(radius * 9 ** (0.5 - size) + arms - frac(t * 0.6)) * 2.2 * 4 ** (0.5 - intensity)
color: tri(radius / 4 - t / 10)
