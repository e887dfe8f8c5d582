name: WS2812B
aliases: [WS2812]
source: The original Worldsemi sheet as quoted by circuitguy.ca and miccah.io; current from FastLED's power model
assumed: [idle_ma, volts]
note: V5 chips are sold as WS2812B too, and need shorter pulses. If colours flicker or turn white, use the part WS2812B-V5 on SPI or pio.
order: GRB
volts: [5]
channel_ma: 16  # red, the highest of the three
idle_ma: 1
single_wire:
  t0h_ns: [250, 550]
  t0l_ns: [700, 1000]
  t1h_ns: [650, 950]
  t1l_ns: [300, 600]
  reset_us: 280  # the original needs 50; later chips under the same name need 280
