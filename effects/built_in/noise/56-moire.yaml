description: Rings from two wandering points, and the pattern where they cross.
size: How far apart the rings are.
intensity: How many colours show at once.
palette: synthwave
let:
  squash: min((height - 1) / width, 2)
  rings: max(width, height) ** 0.35 * 9 ** (0.5 - size)
  first: wave(hypot(x - wave(t / 17), (y - wave(t / 13)) * squash) * rings - frac(t / 3))
  second: wave(hypot(x - wave(t / 23 + 0.4), (y - wave(t / 19 + 0.6)) * squash) * rings * 1.3)
level: 0.15 + 0.6 * (first + second)
color: tri((first - second) * mix(0.05, 0.5, intensity) + frac(t / 21))
