description: Dots that hop to random heights, and fall back.
size: How high they hop.
intensity: How many hop.
palette: color
let:
  room: height if height > 1 else length / round(sqrt(length) / 4 + 0.3)
  pan: column if height > 1 else floor(along / room)
  up: height - 1 - row if height > 1 else along - pan * room
  hops: t * (0.45 + 0.3 * random(pan)) + random(pan, 1)
  age: frac(hops)
  luck: random(floor(hops), pan)
  arc: 4 * age * (1 - age)
  share: mix(0.2, 1.6, intensity) / (1 + (height > 1))
  rise: (arc * (0.4 + 0.6 * frac(luck * 17)) * mix(0.4, 1.4, size)) * room
level: (luck < share) * clamp(1.3 - abs(up - rise) / (1 + room / 30)) * min(arc * 4, 1)
color: frac(luck * 7)
