# A synthetic system for docs/tutorial.md.

format: 1
name: Monday
start: 2026-03-02
end: 2026-03-03
time_zone: Europe/Madrid

demand_mw: {file: forecast.csv, column: Demand}
shortage_cost: 3000
renewables:
  - {name: Wind, available_mw: {file: forecast.csv, column: Wind}}
thermal_units: {file: thermal.csv}
hydro_plants: {file: hydro.csv}

reservoirs:
  - name: Lake
    min_volume: 40            # hm3
    max_volume: 120
    initial_volume: 90
    inflow: 110               # m3/s
    forebay_m: [280, 0.1]     # the level is 280 + 0.1 × volume
    tailrace_m: 200
    min_final_volume: 88
