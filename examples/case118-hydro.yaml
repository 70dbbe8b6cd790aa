# A day on the IEEE 118-bus network with its 54 generators, and a synthetic river of three head-dependent plants.
# Put case118.m from MATPOWER's data folder beside this file.
#
#   penstock solve examples/case118-hydro.yaml --out results
format: 1
name: IEEE 118 with a synthetic river
periods: 24
ac_network:
  matpower: case118.m
  load_profile: [0.68, 0.64, 0.61, 0.60, 0.61, 0.66, 0.76, 0.87, 0.94, 0.97, 0.99, 1.00,
                 0.98, 0.96, 0.95, 0.96, 1.00, 1.06, 1.08, 1.04, 0.98, 0.90, 0.81, 0.73]

reservoirs:
  - {name: Upper, min_volume: 300, max_volume: 700, initial_volume: 520, min_final_volume: 515, inflow: 150, max_spill: 500,
     downstream: Middle, travel_h: 2, past_release: 200, forebay_m: [480, 0.03], tailrace_m: [395, 0.004]}
  - {name: Middle, min_volume: 40, max_volume: 60, initial_volume: 50, min_final_volume: 50, inflow: 30, max_spill: 500,
     downstream: Lower, travel_h: 1.5, past_release: 230, forebay_m: [385, 0.15], tailrace_m: [325, 0.004]}
  - {name: Lower, min_volume: 80, max_volume: 120, initial_volume: 100, min_final_volume: 100, inflow: 40, max_spill: 500,
     forebay_m: [314, 0.08], tailrace_m: [270, 0.003]}

hydro_plants:
  - name: Upper
    reservoir: Upper
    bus: 32
    units:
      - {count: 3, min_flow: 50, max_flow: 130, max_mw: 115, head_loss: 0.0001, startup_cost: 100, efficiency: [0.62, 0.006, 0, 0, -0.00003, 0]}
  - name: Middle
    reservoir: Middle
    bus: 42
    units:
      - {count: 3, min_flow: 55, max_flow: 140, max_mw: 85, head_loss: 0.0001, startup_cost: 100, efficiency: [0.61, 0.0055, 0, 0, -0.000025, 0]}
  - name: Lower
    reservoir: Lower
    bus: 54
    units:
      - {count: 3, min_flow: 60, max_flow: 160, max_mw: 70, head_loss: 0.0001, startup_cost: 100, efficiency: [0.63, 0.0048, 0, 0, -0.00002, 0]}
