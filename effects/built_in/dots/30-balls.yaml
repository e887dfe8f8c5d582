description: Three balls that bounce lower and lower, and are thrown again.
size: How large the balls are.
palette: color
let:
  # Each bounce takes 0.75 of the time of the one before, and so has 0.75 squared of its height.
  left1: 1 - 0.9 * frac(t / 9.1)
  left2: 1 - 0.9 * frac(t / 10.7 + 0.3)
  left3: 1 - 0.9 * frac(t / 12.1 + 0.7)
  top1: 0.75 ** floor(log(left1) / log(0.75))
  top2: 0.75 ** floor(log(left2) / log(0.75))
  top3: 0.75 ** floor(log(left3) / log(0.75))
  up: y if height > 1 else p
  apart: width / height * (height > 1)
  away1: hypot(up - 60 * (top1 - left1) * (left1 - 0.75 * top1), (x - tri(t / 11)) * apart)
  away2: hypot(up - 60 * (top2 - left2) * (left2 - 0.75 * top2), (x - tri(t / 14 + 0.4)) * apart)
  away3: hypot(up - 60 * (top3 - left3) * (left3 - 0.75 * top3), (x - tri(t / 17 + 0.7)) * apart)
  nearest: min(away1, away2, away3)
  radius: 2.2 / height if height > 1 else 0.02 + 1.5 / length
level: 1.4 * (1 - nearest / (radius * 4 ** (size - 0.5)))
color: 0.4 * (nearest == away2) + 0.8 * (nearest == away3)
