name: WS2815
source: The Worldsemi sheet as quoted in NeoPixelBus issue 795; current at 12 V from WLED issue 549 and list.awesomeled.xyz
assumed: [order, reset_us]
order: GRB
volts: [12]
channel_ma: 11.4  # 300 pixels drew 4.04 A, red or white, which includes their idle current
colours_in_series: true
idle_ma: 2.1
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1600]
  t1h_ns: [580, 1600]
  t1l_ns: [220, 420]
  reset_us: 280
