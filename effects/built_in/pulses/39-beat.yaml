description: Blocks that light on the beat and fade, at 120 beats a minute.
size: How large the blocks are.
intensity: How many light on each beat.
palette: color
let:
  side: max(sqrt(max(width, height)) * 9 ** (size - 0.5), 1)
  luck: random(floor(column / side) + 1000 * floor(row / side), floor(t * 2))
  share: mix(0.15, 1, intensity)
  since: frac(t * 2)
level: 0.1 + 0.9 * min(since * 12, (1 - since) * 1.09) * (luck < share)
color: frac(luck * 29)
