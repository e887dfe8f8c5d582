description: Soft shapes that drift by and change.
size: How large the shapes are.
intensity: How much of the palette shows.
palette: cloud
let:
  scale: 0.65 / sqrt(length) * 9 ** (0.5 - size)
  broad: noise(along * scale - t * 0.35, aside * scale * 1.5 + t * 0.11)
  fine: wave((along * 0.9 + aside * 1.3) * scale + broad - frac(t * 0.22))
color: clamp(0.4 + (broad - 0.55 + 0.12 * fine) * mix(0.4, 2, intensity))
