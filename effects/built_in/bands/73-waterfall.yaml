description: Notes of many colours that scroll along, loud and soft, in lanes on a matrix. It follows no sound.
size: How long the notes are.
intensity: How few rests there are.
palette: rainbow
let:
  span: max(sqrt(length) * 6 ** (size - 0.5), 2)
  # Rings have no lanes.
  lane: floor(aside / max(round(sqrt(n / length) / 2), 1)) * (length == width or length == height)
  notes: along / span - t * 3 + random(lane)
  note: floor(notes)
  behind: 1 - frac(notes)
  luck: random(note, lane)
  loudness: mix(0.55, 1.3, frac(luck * 13))
level: (luck < mix(0.25, 1.3, intensity)) * loudness * min(behind * 5, 1, (1 - behind) * 2)
color: tri(frac(note / 31) + lane / 40 + 0.12 * frac(luck * 29))
