description: "A pacific sea: swells that cross, with pale crests."
size: How long the swells are.
intensity: How rough it is.
palette: ocean
let:
  place: along / sqrt(length) * 9 ** (0.5 - size)
  out: aside / sqrt(length) * 9 ** (0.5 - size)
  swell: wave(place * 0.21 + out * 0.13 - frac(t / 6))
  chop: wave(place * 0.47 - out * 0.31 + swell * 0.35 + frac(t / 4.3))
  ripple: wave(place * 0.83 + out * 0.6 + chop * 0.3 - frac(t / 3.1))
  water: 0.45 * swell + 0.35 * chop + 0.2 * ripple
level: 0.45 + 0.7 * water
color: clamp(water * water * mix(0.4, 1.7, intensity))
