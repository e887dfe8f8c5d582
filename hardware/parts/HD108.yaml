name: HD108
source: The sheet as quoted in FastLED issue 1045 and NeoPixelBus issue 838
assumed: [order, max_clock_hz, channel_ma, idle_ma, volts]
order: RGB
volts: [5]
channel_ma: 20
idle_ma: 1
clocked:
  format: hd108
  max_clock_hz: 25 MHz
  start_zeros: 128
  end_clocks_per_pixel: 1
