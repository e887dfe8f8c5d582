name: WS2815
source: The Worldsemi sheet as quoted in NeoPixelBus issue 795; current at 12 V from list.awesomeled.xyz
assumed: [order, reset_us]
order: GRB
channel_ma: 10
idle_ma: 2.1
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1600]
  t1h_ns: [580, 1600]
  t1l_ns: [220, 420]
  reset_us: 280
