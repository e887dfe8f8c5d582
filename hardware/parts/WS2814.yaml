name: WS2814
source: The Worldsemi V1.4 sheet as quoted in FastLED issue 3769 and NeoPixelBus issue 791
assumed: [channel_ma, idle_ma, white_kelvin, volts]
note: Many strips are wired WRGB. If red shows as white, set the strip's order.
order: RGBW
white_kelvin: 4000
volts: [12, 24]
channel_ma: 16.5
idle_ma: 2
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1000]
  t1h_ns: [580, 1000]
  t1l_ns: [580, 1000]
  min_period_ns: 1250
  reset_us: 280
