description: Bursts of short flashes.
intensity: How many flashes a burst has.
palette: color
level: square(t * 8, 0.3) * (frac(t / 1.5) * 12 < round(1 + 5 * intensity ** 1.3))
color: tri(floor(t / 1.5) / 10)
