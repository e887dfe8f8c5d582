description: Shells that burst, spread and crackle away.
size: How far they spread.
intensity: How long they glow.
palette: color
let:
  squash: min((height - 1) / width, 2)
  reach: 0.3 * 4 ** (size - 0.5)
  fading: 0.6 * 6 ** (0.5 - intensity)
  shell1: floor(t / 2.3)
  shell2: floor(t / 2.9 + 0.5)
  age1: frac(t / 2.3)
  age2: frac(t / 2.9 + 0.5)
  top1: 0.4 + 0.4 * random(shell1, 1) - age1 * age1 / 4
  top2: 0.4 + 0.4 * random(shell2, 3) - age2 * age2 / 4
  away1: hypot(x - mix(0.1, 0.9, random(shell1)), (y - top1) * squash)
  away2: hypot(x - mix(0.1, 0.9, random(shell2, 2)), (y - top2) * squash)
  out1: away1 / (reach * (1.05 - (1 - age1) ** 4))
  out2: away2 / (reach * (1.05 - (1 - age2) ** 4))
  spark: wave(random(i) + frac(t * 2)) * random(i, 1) * 2.2
  shape1: min(4 - 4 * out1, mix(1, out1 * spark, min(age1 * 5, 1)))
  shape2: min(4 - 4 * out2, mix(1, out2 * spark, min(age2 * 5, 1)))
  glow1: shape1 * min(age1 * 20, (1 - age1) ** fading)
  glow2: shape2 * min(age2 * 20, (1 - age2) ** fading)
level: 1.3 * max(glow1, glow2)
color: random(shell1, 4) if glow1 > glow2 else random(shell2, 5)
