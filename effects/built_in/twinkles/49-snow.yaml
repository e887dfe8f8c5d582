description: Flakes that drift and sway. On a matrix they fall.
size: How large the flakes are.
intensity: How many there are.
palette: color
let:
  lane: column * (height > 1)
  gap: 7 if height > 1 else 1.2 * sqrt(length)
  down: (row if height > 1 else along) / gap
  drift: down - t * (0.3 + 0.3 * random(lane)) + 0.3 * wave(down / 3.3 + frac(t / 4) + random(lane, 1))
  luck: random(floor(drift), lane)
  share: mix(0.15, 1.3, intensity) / (1 + (height > 1))
  flake: clamp(1.2 - (1 - tri(drift)) * mix(7, 1.3, sqrt(size)))
level: (luck < share) * flake * (0.6 + 0.4 * frac(luck * 13))
color: frac(luck * 29)
