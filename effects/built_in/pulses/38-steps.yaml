description: One colour after another, each held for a moment.
intensity: How abruptly they change.
let:
  turn: floor(t / 2)
  change: smoothstep(0, mix(0.6, 0.02, intensity), frac(t / 2))
color: tri(mix(frac(turn * 0.19), frac(turn * 0.19) + 0.19, change))
