description: An oscilloscope's beam, which draws a wave that fades behind it. On a strip, the crests are bright.
size: How long the waves are.
intensity: How long the trace glows.
palette: color
let:
  sweeps: t / 2.5 - across
  age: frac(sweeps)
  waves: length ** 0.4 * 0.45 * 6 ** (0.5 - size)
  angle: tau * (across * waves + 5 * random(floor(sweeps)))
  signal: 0.6 * sin(angle) + 0.4 * sin(1.7 * angle)
  breadth: n / length
  reach: (breadth - 1) / 2
  slope: (0.6 * cos(angle) + 0.68 * cos(1.7 * angle)) * reach * tau * waves / length
  away: abs(aside - reach * (1 - signal)) / hypot(1, slope)
  trace: clamp(1.4 - away / (0.7 + breadth / 40)) if breadth > 1 else max(0.55 + 0.6 * signal, 1 - age * 12)
level: trace * min(age * 40, 1.1 * (1 - age) ** (0.8 * 6 ** (1 - 2 * intensity)), (1 - age) * 10)
color: 0.5 + 0.49 * signal
