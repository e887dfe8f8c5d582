description: Evenly spaced pools of light that swell and shrink.
size: How far apart they are.
intensity: How far each lags behind the last. At 0 they swell together.
palette: color
let:
  pools: max(round(sqrt(length) / 1.8 * 16 ** (0.5 - size)), 1)
  rows: max(round(pools * n / length / length), 1)
  sideways: (aside + 0.5) * length / n * rows
  pool: floor(across * pools)
  away: hypot(1 - tri(across * pools), (1 - tri(sideways)) * (height > 1))
  swell: wave(frac(t / 3) - (pool + floor(sideways)) * intensity / 4)
level: mix(0.6, 1.5, swell) * (1 - away / mix(0.3, 1.2, swell))
color: (pool + 0.5) / pools
