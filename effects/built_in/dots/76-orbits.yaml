description: Dots with tails that circle a glowing middle, on three orbits. A strip shows them from the side.
size: How long the tails are.
intensity: How bright the middle is.
palette: color
let:
  right: 2 * x - 1
  up: (2 * y - 1) * (height > 1)
  thickness: 0.035 + 1.3 / (min(width, height) if height > 1 else width)
  tail: 0.45 * 4 ** (size - 0.5)
  # A strip has the near half of each orbit.
  up1: up if height > 1 else sqrt(max(0.4 ** 2 - right ** 2, 0))
  up2: up if height > 1 else sqrt(max(0.68 ** 2 - right ** 2, 0))
  up3: up if height > 1 else sqrt(max(0.96 ** 2 - right ** 2, 0))
  behind1: frac(frac(t / 1.5) - atan2(up1, right) / pi)
  behind2: frac(frac(t / 2.6) + atan2(up2, right) / pi)
  behind3: frac(frac(t / 4.1) - atan2(up3, right) / pi)
  glow1: clamp(1.3 - abs(hypot(right, up1) - 0.4) / thickness) * clamp(min(behind1 * 10, 1.2 - 1.2 * behind1 / tail))
  glow2: clamp(1.3 - abs(hypot(right, up2) - 0.68) / thickness) * clamp(min(behind2 * 16, 1.2 - 1.2 * behind2 / tail))
  glow3: clamp(1.3 - abs(hypot(right, up3) - 0.96) / thickness) * clamp(min(behind3 * 22, 1.2 - 1.2 * behind3 / tail))
  middle: 2 * intensity * clamp(1.3 - hypot(right, up) / (thickness + 0.03))
  glow: glow1 + glow2 + glow3 + middle
level: glow
color: tri(frac(t / 30) + (glow1 + 2 * glow2 + 3 * glow3) / (glow + 0.001) / 8)
