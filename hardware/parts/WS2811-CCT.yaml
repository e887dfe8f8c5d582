name: WS2811-CCT
source: Wiring from WLED issue 4636; times and current as for WS2811
assumed: [idle_ma, white_kelvin, volts]
order: WCX  # the chip's third output has no LED
white_kelvin: [2700, 6500]
volts: [5, 12, 24]
channel_ma: 19
idle_ma: 1
single_wire:
  t0h_ns: [220, 380]
  t0l_ns: [580, 1600]
  t1h_ns: [580, 1600]
  t1l_ns: [220, 420]
  reset_us: 280
