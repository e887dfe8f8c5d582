description: Glowing dots that weave in and out of each other.
size: How large the dots are.
palette: color
let:
  squash: min((height - 1) / width, 2)
  away1: hypot(x - wave(t / 3.7), (y - wave(t / 2.9)) * squash)
  away2: hypot(x - wave(t / 4.9 + 0.3), (y - wave(t / 6.1 + 0.2)) * squash)
  away3: hypot(x - wave(t / 6.7 + 0.6), (y - wave(t / 4.3 + 0.5)) * squash)
  nearest: min(away1, away2, away3)
  radius: (0.035 + 1.5 / width + 0.07 * (height > 1)) * 6 ** (size - 0.5)
level: 1.2 * (1 - nearest / radius)
color: tri(0.17 * (nearest == away2) + 0.33 * (nearest == away3) + frac(t / 30))
