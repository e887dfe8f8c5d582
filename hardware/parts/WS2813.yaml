name: WS2813
source: Excerpts of the Worldsemi WS2813 sheet
assumed: [idle_ma, volts]
order: GRB
volts: [5]
channel_ma: 18  # versions A and B; C and D draw 5
idle_ma: 1
single_wire:
  t0h_ns: [300, 450]
  t0l_ns: [300, 100000]
  t1h_ns: [750, 1000]
  t1l_ns: [300, 100000]
  reset_us: 300
