description: Blocks that fall and pile up until there is no room, and then fade.
size: How large the blocks are.
intensity: How wide the gaps between them are.
palette: party
let:
  up: floor(height - 0.5 - row if height > 1 else along)
  room: height if height > 1 else length
  side: max(round(room ** 0.7 / 3 * 36 ** (size - 0.5)), 1)
  solid: side - round(0.9 * intensity * sqrt(side - 1))
  slots: ceil(room / side)
  sideways: round(column) * (height > 1)
  lane: floor(sideways / side)
  # Of every 15 seconds it fills for 12, rests for 1 and fades for 2.
  clock: 15 * frac(t / 15)
  luck: random(lane, floor(t / 15))
  late: 2.5 * luck * (height > 1)
  filled: clamp((clock - late) / (12 - late * (1 + frac(luck * 37))))
  # A block falls through every free slot, so the slots still to fall are a triangular number.
  to_fall: (1 - filled) * slots * (slots + 1) / 2
  free: ceil((sqrt(8 * to_fall + 1) - 1) / 2)
  fallen: (free * (free + 1) / 2 - to_fall) / max(free, 1)
  block: min(floor(up / side), slots - free)
  foot: side * (block + (block == slots - free) * free * (1 - fallen * (0.4 + 0.6 * fallen)))
level: clamp(min(up + 1 - foot, foot + solid - up)) * (sideways % side < solid) * clamp((15 - clock) / 2)
color: frac(luck * 11 + block * 0.382)
