name: NOM50S20ICSV
source: Brightek NOM50S20ICSV datasheet, version A1.1, 8 September 2020
order: GRB
volts: [5]
channel_ma: 12
idle_ma: 0.5
single_wire:
  t0h_ns: [150, 450]
  t0l_ns: [750, 1050]
  t1h_ns: [750, 1050]
  t1l_ns: [150, 450]
  reset_us: 200
