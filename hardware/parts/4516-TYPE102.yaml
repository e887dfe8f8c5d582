name: 4516-TYPE102
aliases: [TYPE102]
source: 4516 Sleep Mode IC Type 102 datasheet, version A1.1, 2022 (it bears no part number)
order: BGR
volts: [5]
channel_ma: 20
idle_ma: 2  # the maximum
clocked:
  max_clock_hz: 15 MHz
  end_ones: 32
  sleep: {current_ma: 0.005, wake_us: 1000}  # the maximum
