# A synthetic day of 25 hours, with its data in tables as a spreadsheet saves them. docs/spreadsheets.md explains the keys.

format: 1
name: clock-change
start: 2026-10-25
end: 2026-10-26   # the clocks go back that night
time_zone: Europe/Oslo

demand_mw: {file: demand.csv, column: demand}   # by the half hour in local time, averaged onto the hours
shortage_cost: 3000
thermal_units: {file: thermal-units.csv}

reservoirs:
  - name: Fjellvatn
    min_volume: 20
    max_volume: 80
    initial_volume: 60
    min_final_volume: 58
    inflow: {file: inflow.csv, column: Fjellvatn}   # by the day
    forebay_m: [410, 0.12]
    tailrace_m: 250

hydro_plants: {file: hydro-plants.csv}
