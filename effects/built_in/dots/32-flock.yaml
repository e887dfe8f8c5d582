description: A line of dots that swings to and fro, and bunches at the turns.
size: How long the line is.
intensity: How many dots there are.
palette: color
let:
  reach: (0.2 + 0.2 * wave(t / 3)) * 3 ** (size - 0.5)
  place: (p - 0.15 - 0.7 * wave(t / 6)) / reach
  dots: wave(place * length ** 0.25 * mix(0.3, 1.1, intensity))
  breadth: n / length
  stray: abs(aside + 0.5 - breadth * (0.5 + 0.35 * sin(p * 6 + t * 2))) / 3 * (height > 1)
level: clamp(3 - 3 * abs(place)) * dots * (1.2 - stray)
color: clamp(0.5 + place / 2)
