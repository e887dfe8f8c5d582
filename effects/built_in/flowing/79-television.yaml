description: The light of a television, with cuts and movement, so that a house looks lived in.
size: How evenly it is lit. At 1, every pixel has the same colour.
intensity: How much the brightness changes.
palette: cloud
let:
  shots: t / 1.9 + 1.2 * wave(t / 11.3) + 0.5 * wave(t / 7.1)
  shot: floor(shots)
  cut: clamp(frac(shots) * 16)
  luck: random(shot)
  last: random(shot - 1)
  detail: (noise(x * 2 + t / 3, y * 2) - 0.5) * (1 - size)
  brightness: mix(frac(last * 17), frac(luck * 17), cut) * 0.7 + 0.3 * noise(t * 2.5) + detail
level: 1.15 - (1 - brightness) * mix(0.2, 1.4, intensity)
color: clamp(mix(last, luck, cut) + detail * 0.7)
