name: WS2811
source: The newer Worldsemi sheet as quoted in NeoPixelBus issue 229; current from list.awesomeled.xyz
assumed: [idle_ma, volts]
order: RGB  # strings are wired in every order
volts: [5, 12, 24]
channel_ma: 19
idle_ma: 1
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1600]
  t1h_ns: [580, 1600]
  t1l_ns: [220, 420]
  reset_us: 280
