# A synthetic producer whose curves are measured tables. See docs/curves.md.
format: 1
name: Measured curves
periods: 12
step_h: 2

markets:
  - {name: Exchange, sell_price: [31, 28, 30, 52, 68, 55, 44, 47, 71, 83, 58, 38]}

reservoirs:
  - name: Lake
    min_volume: 4
    max_volume: 40
    initial_volume: 22
    inflow: 45
    final_water_value: 8000
    downstream: Pond
    travel_h: 1
    past_release: 40
    forebay_m: {points: {file: lake-levels.csv, columns: [volume, level]}}
    tailrace_m: {points: [[0, 338.0], [40, 338.9], [100, 339.6], [200, 340.3], [600, 342.0]]}
  - name: Pond
    min_volume: 0.5
    max_volume: 2
    initial_volume: 1.2
    min_final_volume: 1.2
    forebay_m: {points: [[0.5, 334.0], [1, 335.6], [2, 337.5]]}
    tailrace_m: 315

hydro_plants:
  - name: Lake
    reservoir: Lake
    units:
      - count: 2
        min_flow: 25
        max_flow: 65
        startup_cost: 150
        head_loss: 0.0004
        # Over flow and net head, in percent.
        efficiency: {points: {file: hill-chart.csv, columns: [flow, head, efficiency]}}
  - name: Pond
    reservoir: Pond
    units:
      # Over flow alone.
      - {min_flow: 20, max_flow: 110, efficiency: {points: [[20, 0.78], [45, 0.89], [80, 0.92], [110, 0.88]]}}
