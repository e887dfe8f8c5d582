name: TM1814
source: Order, preamble and typical times from NeoPixelBus; the 450 ms from the Titan Micro sheet as quoted in WLED issue 1519
assumed: [t0h_ns, t0l_ns, t1h_ns, t1l_ns, channel_ma, idle_ma, white_kelvin, volts]
note: It plays its own test pattern whenever it has power and no data, so give its supply a relay.
order: WRGB
white_kelvin: 4000
volts: [12, 24]
channel_ma: 20  # the preamble sets this
idle_ma: 2
single_wire:
  inverted: true
  preamble: tm1814
  t0h_ns: [310, 410]  # around 360
  t0l_ns: [780, 1200]
  t1h_ns: [650, 1000]  # around 720
  t1l_ns: [250, 900]
  min_period_ns: 1250
  reset_us: 200
  timeout_ms: 450
