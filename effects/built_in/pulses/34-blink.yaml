description: On and off, once a second. With a palette, each blink has another colour.
intensity: How long it stays on.
palette: color
level: square(t, mix(0.1, 0.9, intensity))
color: tri(floor(t) / 14)
