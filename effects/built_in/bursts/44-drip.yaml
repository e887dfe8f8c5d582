description: A drop swells at the start, falls faster and faster, and splashes.
size: How large the drops are.
palette: color
let:
  lane: floor(column / 3) * (height > 1)
  down: 1 - y if height > 1 else p
  radius: (1.8 / height if height > 1 else 0.015 + 1.6 / length) * 4 ** (size - 0.5)
  age: frac(t * (0.26 + 0.1 * random(lane)) + random(lane, 1))
  fallen: clamp((age - 0.3) / 0.45) ** 2
  splash: clamp((age - 0.75) * 4)
  drop: clamp(1.2 - abs(down - fallen + splash * (1 - splash) * 0.6) / radius / (1 + fallen))
level: drop * min(age * 3.5, 1 - splash) * (1 - 0.7 * (column % 3 != 1) * (height > 1))
color: down
