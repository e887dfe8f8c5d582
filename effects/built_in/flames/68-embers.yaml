description: Coals that glow slowly, with a spark now and then.
size: How large the coals are.
intensity: How hot they are.
palette: fire
let:
  scale: 2.2 / sqrt(max(width, height)) * 9 ** (0.5 - size)
  coal: noise(column * scale, row * scale + t * 0.35)
  spark: max(tri(t * (0.03 + 0.05 * random(i)) + random(i, 1)) * 40 - 39, 0)
color: clamp(0.07 + coal * (coal * (0.6 + 0.4 * random(i, 2)) * mix(0.2, 0.9, intensity) + spark * 0.7))
