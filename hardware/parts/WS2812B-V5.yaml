name: WS2812B-V5
source: The Worldsemi V5 sheet as quoted in FastLED issue 1311 and QMK issue 9558
assumed: [channel_ma, idle_ma, volts]
order: GRB
volts: [5]
channel_ma: 16
idle_ma: 1
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1000]
  t1h_ns: [580, 1000]
  t1l_ns: [580, 1000]
  reset_us: 280
