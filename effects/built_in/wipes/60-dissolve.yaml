description: Fills pixel by pixel in a random order, and empties likewise.
size: How large the grains are.
palette: color
let:
  side: max(round(max(width, height) ** 0.2 / 2 * 9 ** (size - 0.5)), 1)
  grain: floor(column / side) + 1000 * floor(row / side)
  passed: clamp((frac(t / 3) * 1.2 - random(grain, floor(t / 3))) * 12)
level: passed if square(t / 6) else 1 - passed
color: random(grain)
