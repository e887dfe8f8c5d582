name: APA102
aliases: [APA102C, DotStar]
source: Pololu's APA102 library and FastLED; current from list.awesomeled.xyz
assumed: [max_clock_hz, volts]
order: BGR
volts: [5]
channel_ma: 20
idle_ma: 1
clocked:
  max_clock_hz: 20 MHz
  clock_hz: 6 MHz  # long strips fail when faster
  end_zeros: 32  # strips sold as APA102 are often SK9822, which needs them
