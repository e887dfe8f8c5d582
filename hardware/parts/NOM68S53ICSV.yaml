name: NOM68S53ICSV
source: NOM68S53ICSV datasheet, version A1.2, 2025
order: GRB
volts: [5]
channel_ma: 12
idle_ma: 0.25
single_wire:
  t0h_ns: [200, 400]
  t0l_ns: [800, 20000]
  t1h_ns: [600, 1000]
  t1l_ns: [200, 20000]
  min_period_ns: 1200
  reset_us: 200
