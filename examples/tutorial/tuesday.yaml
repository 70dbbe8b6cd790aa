# Monday's system a day later, with two turbines out for inspection in the morning.

format: 1
name: Tuesday
start: 2026-03-03
end: 2026-03-04
time_zone: Europe/Madrid

demand_mw: {file: forecast.csv, column: Demand}
shortage_cost: 3000
renewables:
  - {name: Wind, available_mw: {file: forecast.csv, column: Wind}}
thermal_units: {file: thermal.csv}
hydro_plants:
  - name: Falls
    reservoir: Lake
    outages: [{from: 2026-03-03 08:00, to: 2026-03-03 12:00, units: [1, 2]}]
    units:
      - {count: 2, min_flow: 30, max_flow: 90, efficiency: 0.9}
      - {count: 1, min_flow: 10, max_flow: 40, efficiency: 0.87}

reservoirs:
  - name: Lake
    min_volume: 40            # hm3
    max_volume: 120
    initial_volume: 90
    inflow: 110               # m3/s
    forebay_m: [280, 0.1]     # the level is 280 + 0.1 × volume
    tailrace_m: 200
    min_final_volume: 87
