# A hydro producer with synthetic numbers: change it into your own river.
#
#   penstock solve THIS-FILE --out plan
#   penstock bids THIS-FILE --factors 0.7,1,1.3 --out bids

format: 1
name: Two-lake river

start: 2026-06-01 00:00
time_zone: Europe/Oslo
periods: 24
step_h: 1                 # 0.25 for quarter hours

# A series is one number, a value for each period, or a column of a CSV file or a workbook:
#   price: {file: prices.csv, column: Price}
markets:
  - name: Day-ahead
    price: [71, 66, 63, 62, 64, 72, 88, 104, 97, 78, 58, 44,
            36, 33, 38, 52, 74, 98, 121, 138, 129, 106, 89, 77]

# Volumes are in hm3, flows in m3/s and levels in metres.
reservoirs:
  - name: Upper lake
    min_volume: 5
    max_volume: 60
    initial_volume: 38
    inflow: 9
    final_water_value: 52000    # what each hm3 left at the end is worth
    downstream: Lower lake
    travel_h: 1
    past_release: 10            # the flow that is on its way at the start
    forebay_m: {points: [[5, 612], [25, 628], [60, 641]]}   # [volume, level]
    tailrace_m: 420
  - name: Lower lake
    min_volume: 0.5
    max_volume: 2.5
    initial_volume: 1.5
    inflow: 4
    final_water_value: 11500
    min_release: 3
    forebay_m: {points: [[0.5, 414], [2.5, 419]]}
    tailrace_m: 355

hydro_plants:
  - name: Upper plant
    reservoir: Upper lake
    units:
      - count: 2
        min_flow: 6
        max_flow: 16
        head_loss: 0.02         # m per (m3/s)^2
        startup_cost: 150
        initially_on: 0
        efficiency: {points: [[6, 84], [10, 91], [13, 92.5], [16, 91]]}   # [flow, %]
  - name: Lower plant
    reservoir: Lower lake
    units:
      - min_flow: 10
        max_flow: 36
        head_loss: 0.002
        startup_cost: 80
        initially_on: 1
        efficiency: {points: [[10, 83], [20, 91], [28, 92], [36, 90]]}
