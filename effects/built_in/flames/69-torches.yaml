description: A row of flames, each of which flickers by itself.
size: How far apart they are.
intensity: How much they flicker.
palette: ember
let:
  torches: max(round(sqrt(width) / 1.8 * 9 ** (0.5 - size)), 1)
  place: (column + 0.5) / width * torches
  flame: 1 - noise(t * 6 + floor(place) * 37.3) * mix(0.15, 0.9, intensity)
  away: hypot(1 - tri(place), (y - 0.2) * 1.1 * (height > 1))
  heat: flame - away * 0.8
level: heat * 2.5
color: clamp(heat * 1.3)
