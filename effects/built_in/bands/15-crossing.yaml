description: Two sets of waves that run through each other.
size: How long the waves are.
intensity: How broad the crests are.
palette: color
let:
  period: 3.5 * sqrt(length) * 9 ** (size - 0.5)
  sharpness: 2 * 4 ** (0.5 - intensity)
  out: max(1.1 - tri((along + aside) / period - frac(t * 0.45)) * sharpness, 0)
  back: max(1.1 - tri((along - aside) / period + frac(t * 0.33)) * sharpness, 0)
level: out + back - out * back
color: clamp(0.5 + (back - out) / 2)
