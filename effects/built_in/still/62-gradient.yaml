description: The palette from end to end, or the look's colours blended.
size: How long the palette is. At a half, it fits once.
palette: colors
color: tri(p * 64 ** (0.5 - size) / 2)
