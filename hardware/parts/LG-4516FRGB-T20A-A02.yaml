name: LG-4516FRGB-T20A-A02
source: Ligitek datasheet QW0905-LG-4516FRGB-T20A-A02, revision B, 25 May 2021
assumed: [channel_ma]
order: BGR
volts: [5]
channel_ma: 20
idle_ma: 1.5  # the maximum
clocked:
  max_clock_hz: 15 MHz
  sleep: {current_ma: 0.001, wake_us: 1000}
