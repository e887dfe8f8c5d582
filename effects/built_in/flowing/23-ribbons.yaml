description: Ribbons of colour that stretch and squeeze, with shadows between them.
size: How wide the ribbons are.
intensity: How deep the shadows are.
let:
  place: (along - length / 2 + aside * 0.5) / sqrt(length) * 9 ** (0.5 - size)
  shadow: wave(place * (0.25 + 0.2 * wave(t / 19)) + frac(t * 0.4) + aside / 23)
level: 1 - shadow * shadow * min(1.5 * intensity, 1)
color: tri(place * (0.03 + 0.07 * wave(t / 13 + 0.2)) - frac(t / 10))
