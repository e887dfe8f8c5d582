description: Curtains of light that ripple and fade.
size: How wide the curtains are.
intensity: How bright they are.
palette: aurora
let:
  place: (along + 0.25 * aside) / sqrt(length) * 9 ** (0.5 - size)
  curtain: noise(place * 0.55 + t * 0.1, t * 0.25)
  rays: wave(place * 1.1 + curtain * 2 - frac(t / 4))
  above: (y - 0.55 + 0.45 * curtain) * (height > 1)
  hem: clamp(min(1 + above * 6, 1.1 - above))
level: 0.08 + curtain * (0.65 + 0.35 * rays) * hem * mix(0.8, 2.8, intensity)
color: clamp(0.1 + 0.5 * curtain * rays + 0.3 * wave(place / 9 + frac(t / 17)) + above * 0.6)
