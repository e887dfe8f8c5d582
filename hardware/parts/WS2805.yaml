name: WS2805
source: Times from NeoPixelBus issue 791, which finds them equal to WS2814's; whites from BTF-Lighting's strip
assumed: [order, min_period_ns, channel_ma, idle_ma, volts]
note: Strips differ in which white comes first. If warm and cool are swapped, use the order RGBCW.
order: RGBWC
white_kelvin: [3000, 6500]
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
