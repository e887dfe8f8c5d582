description: "A dual scanner: two heads with tails, which cross and turn at the ends."
size: How long the tails are.
palette: color
let:
  place: p + (y - 0.5) ** 2 * 0.5 * (height > 1) * (1 - 2 * p)
  fading: 3.5 * 9 ** (0.5 - size)
  edge: min(length / 1.5, 80)
  since_out: frac(frac(t / 2.4) - place)
  since_back: frac(frac(t / 2.4) + place)
  out: min(1 - since_out * fading, since_out * edge)
  back: min(1 - since_back * fading, since_back * edge)
level: 1.2 * max(out, back)
color: p
