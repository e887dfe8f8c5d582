name: WS2811-W
aliases: [WS2811-WHITE]
source: Three pixels a chip as in WLED's type WS2812_1CH_X3; times and current as for WS2811
assumed: [idle_ma, white_kelvin, volts]
note: Each of a chip's three outputs is one pixel, so pixels is three times the number of chips.
order: W
white_kelvin: 4000
volts: [5, 12, 24]
channel_ma: 19
idle_ma: 0.33
single_wire:
  pixels_per_chip: 3
  t0h_ns: [220, 380]
  t0l_ns: [580, 1600]
  t1h_ns: [580, 1600]
  t1l_ns: [220, 420]
  reset_us: 280
