description: Two sides that flash in turn, in the palette's first and last colours.
size: How long each side is.
intensity: How many times each flashes.
palette: police
let:
  side: floor(across * 2 * max(round(16 ** (0.5 - size)), 1)) % 2
level: (side == square(t * 0.8)) * square(t * 1.6 * round(1 + 3 * intensity), 0.65)
color: side
