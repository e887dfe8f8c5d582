name: SK9822
source: Pololu's APA102 library and FastLED; current from list.awesomeled.xyz
assumed: [max_clock_hz, volts]
order: BGR
volts: [5]
channel_ma: 20
idle_ma: 1
clocked:
  max_clock_hz: 15 MHz
  end_zeros: 32  # without them it runs a frame late
