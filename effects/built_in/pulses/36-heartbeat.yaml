description: A double beat, sixty times a minute, strongest in the middle.
size: How far it reaches from the middle.
intensity: How long each beat glows.
palette: color
let:
  since: frac(t)
  decay: 6 * 5 ** (0.5 - intensity)
  first: clamp(since * 18) * exp(-decay * max(since - 0.06, 0))
  second: 0.75 * clamp((since - 0.28) * 18) * exp(-decay * max(since - 0.34, 0))
  beat: max(first, second) * clamp((1 - since) * 5)
  out: hypot(x - 0.5, (y - 0.5) * (height > 1))
level: 0.12 + 0.88 * beat * clamp(1.3 - out * 16 ** (0.5 - size))
color: beat
