description: Flickering flashes in random places, with a faint glow between them.
size: How far a flash reaches.
intensity: How often it strikes.
palette: color
let:
  storm: floor(t / 1.7)
  age: frac(t / 1.7) * 1.7 - 0.8 * random(storm, 1)
  strikes: (age > 0) * (random(storm) < mix(0.2, 1.3, intensity))
  flash: strikes * clamp(1 - age / 0.8) * (0.35 + 0.9 * (random(floor(t * 18)) < 0.55))
  fork: (noise(row / 3 + 40 * frac(storm / 97)) - 0.5) * 0.35
  away: abs(x + fork - random(storm, 2))
level: 0.08 + 0.08 * noise(t) + flash * clamp(1.1 - away * 3.5 * 9 ** (0.5 - size))
color: random(storm, 3)
