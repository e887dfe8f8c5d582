description: Tiles that each slide to a new colour in their own time.
size: How large the tiles are.
intensity: How abruptly they change.
palette: tropical
let:
  side: max(round(sqrt(max(width, height)) * 0.7 * 9 ** (size - 0.5)), 1)
  tile: floor(column / side) + 1001 * floor(row / side)
  turns: t / 3 + frac(tile * 0.618)
  change: clamp(frac(turns) / mix(0.6, 0.02, intensity))
color: mix(random(floor(turns), tile), random(floor(turns) + 1, tile), change)
