description: Splashes of colour that land here and there, spread a little and fade.
size: How large they are.
intensity: How many there are.
palette: color
let:
  side: max(2 * sqrt(max(width, height)) * 6 ** (size - 0.5), 4)
  share: mix(0.2, 1.4, intensity)
  # Two grids, half a cell apart. Each cell has one splash at a time.
  right: column / side
  down: row / side
  cell1: floor(right) + 1000 * floor(down)
  cell2: floor(right + 0.5) + 1000 * floor(down + 0.5) + 500
  turns1: t * 0.71 + random(cell1)
  turns2: t * 0.59 + random(cell2)
  age1: frac(turns1)
  age2: frac(turns2)
  luck1: random(floor(turns1), cell1)
  luck2: random(floor(turns2), cell2)
  away1: hypot(frac(right) - 0.3 - 0.4 * frac(luck1 * 17), (frac(down) - 0.3 - 0.4 * frac(luck1 * 53)) * (height > 1))
  away2: hypot(frac(right + 0.5) - 0.3 - 0.4 * frac(luck2 * 17), (frac(down + 0.5) - 0.3 - 0.4 * frac(luck2 * 53)) * (height > 1))
  glow1: (luck1 < share) * clamp(2 + 1.2 * age1 - away1 * 10) * min(age1 * 20, 1.1 - 1.1 * age1)
  glow2: (luck2 < share) * clamp(2 + 1.2 * age2 - away2 * 10) * min(age2 * 20, 1.1 - 1.1 * age2)
level: glow1 + glow2
color: mix(frac(luck1 * 29), frac(luck2 * 29), glow2 / (glow1 + glow2 + 0.0001))
