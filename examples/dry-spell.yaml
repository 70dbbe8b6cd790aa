# Synthetic: a small lake whose water is worth using up, under an uncertain and persistent inflow.
format: 1
name: dry-spell
periods: 6
step_h: 4
demand_mw: [150, 170, 230, 240, 260, 190]
demand_sd_mw: [6, 7, 10, 10, 12, 8]
service_level: [0.9, 0.9, 0.95, 0.95, 0.99, 0.95]
shortage_cost: 3000
inflow_correlation: {in_time: 0.9, between_reservoirs: 0.6}

thermal_units:
  - {name: Gas, max_mw: 300, must_run: true, cost: [400, 45, 0.05], cost_sd: [0, 4]}

reservoirs:
  - name: Lake
    initial_volume: 6
    min_volume: 3
    max_volume: 12
    reliability: 0.95
    inflow: {distribution: gamma, shape: 4, scale: 8}
  - name: Tarn
    initial_volume: 3
    min_volume: 2
    max_volume: 8
    reliability: 0.9
    inflow: {distribution: lognormal, mean: 15, sd: 6}

hydro_plants:
  - {name: Falls, reservoir: Lake, units: [{max_mw: 120, discharge: [0, 0.9, 0.001]}]}
  - {name: Brook, reservoir: Tarn, units: [{max_mw: 60, discharge: [0, 0.7, 0.002]}]}
