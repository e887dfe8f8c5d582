name: WS2801
source: Excerpts of the Worldsemi WS2801 sheet
assumed: [channel_ma, idle_ma, volts]
order: RGB
volts: [5]
channel_ma: 20  # a resistor on the board sets 5 to 150
idle_ma: 1
clocked:
  format: ws2801
  max_clock_hz: 25 MHz
  clock_hz: 1 MHz  # sellers advise under 2 MHz
  latch_us: 500
