description: Stretches of the palette that stream towards and away from each other.
size: How long the stretches are.
intensity: How much of the palette each shows.
palette: lagoon
let:
  stretch: 4 * sqrt(length) * 9 ** (size - 0.5)
  folded: tri(along / stretch) + tri(aside / stretch)
color: tri(folded * mix(0.2, 1.2, intensity) - frac(t / 4))
