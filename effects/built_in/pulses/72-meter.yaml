description: A level meter with a peak dot, as columns on a matrix. It jumps 120 times a minute, and follows no sound.
size: How large the dot is, and how wide the columns are.
intensity: How high it jumps.
palette: traffic
let:
  up: height - 1 - row if height > 1 else along
  room: height if height > 1 else length
  side: max(round(sqrt(width) / 2 * 9 ** (size - 0.5)), 1)
  sideways: round(column) * (height > 1)
  band: floor(sideways / side)
  # The right third of a matrix plays between the beats.
  beats: t * 2 + 0.5 * (band * side > 0.65 * width)
  beat: floor(beats)
  since: frac(beats)
  dot: max(round(room ** 0.6 / 6 * 9 ** (size - 0.5)), 1)
  reach: (room - dot) * min(0.4 + 1.2 * intensity, 1)
  least: 0.3 + 0.35 * intensity ** 2
  # The heights of this beat and the two before it. Every other beat is stronger.
  weak: beat % 2
  hit: reach * mix(least, 1, 0.7 * random(band, beat) + 0.3 * (1 - weak))
  hit1: reach * mix(least, 1, 0.7 * random(band, beat - 1) + 0.3 * weak)
  hit2: reach * mix(least, 1, 0.7 * random(band, beat - 2) + 0.3 * (1 - weak))
  old_peak: max(hit1 - reach * (since + 1) ** 2 / 9, hit2 - reach * (since + 2) ** 2 / 9)
  peak: max(hit - reach * since ** 2 / 9, old_peak)
  before: clamp(hit1 * 0.25 ** ((since + 1) ** 2) - up) + clamp(min(up + 1 - old_peak, old_peak + dot - up))
  after: clamp(hit * 0.25 ** (since ** 2) - up) + clamp(min(up + 1 - peak, peak + dot - up))
level: mix(before, after, clamp(since * 12)) * (side == 1 or sideways % side < side - 1)
color: (up + 0.5) / room
