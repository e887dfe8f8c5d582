description: Specks of colour that pop up and fade, in hues that drift.
intensity: How many there are.
let:
  turns: t * (0.5 + 0.4 * random(i)) + random(i, 1)
  age: frac(turns)
  luck: random(floor(turns), i)
level: (luck < mix(0.05, 0.8, intensity)) * min(age * 25, (1 - age) ** 2 * 1.1)
color: tri(frac(luck * 29) / 6 + frac(t / 25))
