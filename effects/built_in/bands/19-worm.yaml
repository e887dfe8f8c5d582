description: A band that stretches and shrinks as it creeps round.
size: How far it stretches.
palette: color
let:
  reach: 0.06 + mix(0.1, 0.8, size) * wave(t / 3)
  middle: frac(t / 5)
  body: across - middle + 0.12 * wave(aside * length / n) * (height > 1)
level: (reach - tri(body)) * min(length / 3, 60) + 0.5
color: tri(body + t / 9)
