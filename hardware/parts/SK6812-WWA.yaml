name: SK6812-WWA
aliases: [SK6812WWA]
source: Colours and temperatures from diyHue issue 204 and WLED issue 552; times and current as for SK6812
assumed: [t0h_ns, t0l_ns, t1h_ns, t1l_ns, channel_ma, idle_ma, volts]
order: CAW  # cool, amber and warm stand where an SK6812 has green, red and blue
white_kelvin: [1800, 3000, 6500]
volts: [5]
channel_ma: 20
idle_ma: 1
single_wire:
  t0h_ns: [150, 450]
  t0l_ns: [750, 1050]
  t1h_ns: [450, 750]
  t1l_ns: [450, 750]
  reset_us: 80
