# A synthetic system: three hydro plants on one river, three thermal units and a solar farm, over a day.
# The numbers are invented, but of the size that real plants have. docs/format.md explains every key.
#
#   Highlake ──2 h──> Gorge ──1.5 h──> Weir ──> the sea
#   (storage)         (pondage)        (run of river)

format: 1
name: three-plant-river
periods: 24
step_h: 1
units: {volume: hm3, flow: m3/s}

# A series is one number, or a list with a value for each period.
demand_mw: [1020, 990, 970, 960, 970, 1010, 1100, 1200, 1260, 1290, 1300, 1310,
            1300, 1290, 1280, 1290, 1330, 1400, 1440, 1420, 1350, 1250, 1150, 1070]
reserve_mw: 50        # headroom on the running units
shortage_cost: 3000   # for each MWh unserved

thermal_units:
  - name: Coal
    min_mw: 300
    max_mw: 700
    cost: [1800, 24, 0.008]   # an hour at P MW costs 1800 + 24 P + 0.008 P^2
    startup_cost: 12000
    min_up_h: 8
    min_down_h: 8
    ramp_up_mw_per_h: 150
    ramp_down_mw_per_h: 150
    initial: {on: true, hours: 48, power_mw: 650}
  - name: Combined cycle
    min_mw: 150
    max_mw: 520
    cost: {points: [[150, 7200], [300, 13200], [520, 23800]]}   # [MW, cost an hour]
    startup_cost: 9000
    min_up_h: 4
    min_down_h: 3
    ramp_up_mw_per_h: 200
    ramp_down_mw_per_h: 200
    startup_mw: 200
    initial: {on: true, hours: 20, power_mw: 250}
  - name: Gas turbine
    min_mw: 20
    max_mw: 100
    cost: [400, 78]
    startup_cost: 600
    initial: {on: false, hours: 5}

renewables:
  - name: Solar
    available_mw: [0, 0, 0, 0, 0, 0, 5, 25, 55, 85, 105, 115, 115, 105, 85, 55, 25, 5, 0, 0, 0, 0, 0, 0]

reservoirs:
  - name: Highlake
    min_volume: 300
    max_volume: 900
    initial_volume: 700   # no final volume: future_cost, below, values what is left
    inflow: 90
    downstream: Gorge
    travel_h: 2
    past_release: 100     # already on its way at the start
    max_spill: 1500
    forebay_m: [588, 0.05, -1.5e-5]   # metres, as a polynomial in the volume
    tailrace_m: [505, 0.008]          # and in the release
  - name: Gorge
    min_volume: 18
    max_volume: 30
    initial_volume: 25
    min_final_volume: 25
    inflow: 15
    downstream: Weir
    travel_h: 1.5
    past_release: 115
    max_spill: 1800
    forebay_m: [492, 0.4]
    tailrace_m: [430, 0.007]
  - name: Weir
    min_volume: 6
    max_volume: 10
    initial_volume: 8
    min_final_volume: 8
    inflow: 10
    min_release: 60       # for the fish
    max_spill: 2000
    forebay_m: [422, 0.6]
    tailrace_m: [392, 0.006]

# A hill curve gives efficiency over flow q and net head h, as coefficients of 1, q, h, qh, q^2 and h^2.
hydro_plants:
  - name: Highlake
    reservoir: Highlake
    units:
      - count: 2
        min_flow: 40
        max_flow: 110
        max_mw: 105
        forbidden_mw: [[50, 68]]   # a rough zone at part load
        head_loss: 2.0e-4          # metres for each (m3/s)^2
        efficiency: [0.10604, 0.00612, 0.0102, 1.0e-5, -4.0e-5, -5.0e-5]
        startup_cost: 150
        initially_on: 1
  - name: Gorge
    reservoir: Gorge
    units:
      - count: 2
        min_flow: 50
        max_flow: 125
        max_mw: 78
        head_loss: 1.2e-4
        efficiency: [0.13, 0.007, 0.0126, 0, -3.5e-5, -9.0e-5]
        startup_cost: 120
        initially_on: 1
  - name: Weir
    reservoir: Weir
    units:                         # two unlike units
      - min_flow: 50
        max_flow: 170
        max_mw: 50
        head_loss: 3.0e-5
        efficiency: [0.51, 0.00208, 0.0165, 0, -8.0e-6, -2.5e-4]
        startup_cost: 80
        initially_on: 1
      - min_flow: 25
        max_flow: 70
        max_mw: 20
        efficiency: 0.88
        startup_cost: 40
        initially_on: 0

# The cost after the day is the largest of these planes in the final volumes: water is dearer when there is less.
future_cost:
  cuts:
    - {constant: 36600000, slopes: {Highlake: -24000}}
    - {constant: 33800000, slopes: {Highlake: -20000}}
