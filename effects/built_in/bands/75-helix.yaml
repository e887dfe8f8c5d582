description: Two strands that twist round each other. On a strip, each shows as it comes to the front.
size: How long a twist is.
intensity: How bright the rungs between the strands are.
palette: party
let:
  twist: max(5 * sqrt(length) * 6 ** (size - 0.5), 6)
  angle: tau * frac(along / twist - t / 2.5)
  front: cos(angle)
  breadth: n / length
  radius: 0.42 * (breadth - 1)
  swing: radius * sin(angle)
  offset: aside - (breadth - 1) / 2
  # A steep strand would look thinner.
  thickness: (0.8 + breadth / 25) * hypot(1, radius * front * tau / twist)
  first: clamp(1.3 - abs(offset - swing) / thickness) * (0.7 + 0.3 * front) if breadth > 1 else clamp(1.2 * front)
  second: clamp(1.3 - abs(offset + swing) / thickness) * (0.7 - 0.3 * front) if breadth > 1 else clamp(-1.2 * front)
  between: clamp(abs(swing) - abs(offset)) if breadth > 1 else 1 - abs(front)
  rungs: 0.7 * intensity * between * (round(along) % max(round(twist / 10), 2) == 0)
level: max(first, second, rungs)
color: tri(frac(t / 20) + p / 6 + 0.15 * (first - second) / (first + second + 0.1))
