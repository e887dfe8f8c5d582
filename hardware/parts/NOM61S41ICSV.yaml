name: NOM61S41ICSV
source: NOM61S41ICSV datasheet, version A1.1, 24 September 2022
assumed: [channel_ma]
order: BGR
volts: [5]
channel_ma: 20
idle_ma: 1.5
clocked:
  max_clock_hz: 15 MHz
  sleep: {current_ma: 0.001, wake_us: 1000}
