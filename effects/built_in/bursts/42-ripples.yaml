description: Rings that spread from drops on still water.
size: How far they spread.
intensity: How many rings each drop makes.
palette: color
let:
  squash: min((height - 1) / width, 2)
  scale: 2.2 * 4 ** (0.5 - size)
  rings: 1 + 2 * intensity
  drop1: floor(t / 3.1)
  drop2: floor(t / 3.7 + 0.5)
  age1: frac(t / 3.1)
  age2: frac(t / 3.7 + 0.5)
  inside1: clamp((age1 * 1.3 - hypot(x - random(drop1), (y - random(drop1, 1)) * squash) * scale) * 1.8)
  inside2: clamp((age2 * 1.3 - hypot(x - random(drop2, 2), (y - random(drop2, 3)) * squash) * scale) * 1.8)
  glow1: wave(inside1 * rings) * (1 - inside1) * min(3 - 3 * age1, 1.3)
  glow2: wave(inside2 * rings) * (1 - inside2) * min(3 - 3 * age2, 1.3)
level: 0.08 + glow1 + glow2
color: tri((glow1 - glow2) / 4 + frac(t / 20))
