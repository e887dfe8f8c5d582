description: Blobs that swell, join and part, as in a lava lamp.
size: How large the blobs are.
intensity: How much they fill.
palette: ember
let:
  scale: 1.1 / sqrt(max(width, height)) * 9 ** (0.5 - size)
  wax: noise(column * scale + 0.8 * wave(t / 11), row * scale + t * 0.3) + 0.5 * intensity - 0.7
level: wax * 7 + 0.15
color: clamp(wax * 2.2)
