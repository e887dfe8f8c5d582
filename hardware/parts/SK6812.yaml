name: SK6812
aliases: [SK6812-RGB]
source: Typical times as quoted in LiteX issue 2454, with the customary 150 ns either way; current from list.awesomeled.xyz
assumed: [t0h_ns, t0l_ns, t1h_ns, t1l_ns, idle_ma, volts]
order: GRB
volts: [5]
channel_ma: 20
idle_ma: 1
single_wire:
  t0h_ns: [150, 450]
  t0l_ns: [750, 1050]
  t1h_ns: [450, 750]
  t1l_ns: [450, 750]
  reset_us: 80
