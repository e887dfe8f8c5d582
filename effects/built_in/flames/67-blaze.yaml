description: A bonfire, whose flames leap from the start of a strip or the middle of a matrix's foot.
size: How high they reach.
intensity: How wild they are.
palette: fire
let:
  up: y if height > 1 else p
  lane: column / 2.5 * (height > 1)
  tongues: noise(up * (2.5 if height > 1 else 2 * length ** 0.25) - t * 3.2, lane + t * 0.9)
  lick: wave(up * 4 + tongues + lane * 0.37 - frac(t * 2.3))
  wild: (tongues - 0.55 + 0.15 * lick) * mix(0.3, 1.5, intensity)
  taper: 2.6 * (x - 0.5) ** 2 * (height > 1)
color: clamp(0.92 - (up + taper) * 3 ** (0.5 - size) + wild * (0.35 + up * (1.6 - 1.3 * up)))
