# A starter case with synthetic numbers: change it into your own system.
#
#   penstock validate THIS-FILE
#   penstock solve THIS-FILE --out results

format: 1
name: starter

# With dates, the results have timestamps, and series may come by timestamp.
start: 2026-06-01 00:00
time_zone: UTC            # or a name such as America/Sao_Paulo
periods: 24
step_h: 1

# A series is one number, a value for each period, or a column of a CSV file or a workbook:
#   demand_mw: {file: forecast.csv, column: demand}
demand_mw: [310, 300, 290, 290, 300, 320, 370, 420, 450, 460, 460, 460,
            450, 450, 440, 450, 480, 520, 540, 520, 480, 420, 370, 330]
shortage_cost: 3000       # for each MWh unserved

# A list may be a table too, with a column for each key:
#   thermal_units: {file: units.csv}
thermal_units:
  - name: Coal
    min_mw: 120
    max_mw: 320
    cost: [900, 26, 0.01]   # an hour at P MW costs 900 + 26 P + 0.01 P^2
    startup_cost: 6000
    min_up_h: 6
    min_down_h: 6
    initial: {on: true, hours: 24, power_mw: 280}
  - name: Gas
    min_mw: 30
    max_mw: 150
    cost: [300, 70]
    startup_cost: 500
    initial: {on: false, hours: 8}

renewables:
  - name: Solar
    available_mw: [0, 0, 0, 0, 0, 0, 5, 20, 40, 60, 75, 80, 80, 75, 60, 40, 20, 5, 0, 0, 0, 0, 0, 0]

# Volumes are in hm3 and flows in m3/s.
reservoirs:
  - name: Lake
    min_volume: 40
    max_volume: 120
    initial_volume: 90
    min_final_volume: 88
    inflow: 110
    forebay_m: [280, 0.1]   # the level is 280 + 0.1 × volume
    tailrace_m: 200

hydro_plants:
  - name: Lake
    reservoir: Lake
    units:
      - {count: 2, min_flow: 30, max_flow: 90, efficiency: 0.9}
      - {count: 1, min_flow: 10, max_flow: 40, efficiency: 0.87}
