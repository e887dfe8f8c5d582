description: Evenly spaced pools of light, as from downlights.
size: How far apart they are.
intensity: How wide each is.
palette: color
let:
  spots: max(round(sqrt(length) / 1.8 * 16 ** (0.5 - size)), 1)
  rows: max(round(spots * n / length / length), 1)
  away: hypot(1 - tri(across * spots), (1 - tri((aside + 0.5) * length / n * rows)) * (height > 1))
level: 1.25 * (1 - away / mix(0.3, 1.4, intensity))
color: (floor(across * spots) + 0.5) / spots
