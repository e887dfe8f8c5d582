description: One pool of light, which can follow someone along.
size: How wide it is.
intensity: How hard its edge is.
value: Where it is.
palette: color
let:
  away: hypot(p - value, (aside + 0.5 - n / length / 2) / length * (height > 1))
level: (1 - away / (0.25 * 16 ** (size - 0.5) + 1 / length)) * (1 + 8 * intensity ** 4)
color: clamp(away * 4 * 16 ** (0.5 - size))
