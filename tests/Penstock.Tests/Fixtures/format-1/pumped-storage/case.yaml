# A synthetic producer with no demand of its own: a pumped-storage plant, a gas unit and a wind farm trade on a spot market for a day.
# The numbers are invented. docs/operation.md explains the keys.
#
#   Upper lake ──turbines──> Lower lake
#        ^────────two pumps───────┘

format: 1
name: pumped-storage
periods: 24

markets:
  - name: Spot
    price: [46, 41, 37, 35, 38, 52, 84, 112, 98, 61, 28, 6,
            -9, -14, -3, 19, 58, 104, 148, 161, 127, 88, 66, 51]
    max_buy_mw: 300
    max_sell_mw: 420

renewables:
  - name: Wind
    available_mw: [70, 74, 78, 80, 76, 66, 55, 44, 38, 36, 40, 48,
                   56, 62, 64, 60, 52, 44, 38, 35, 38, 46, 55, 62]

thermal_units:
  - name: Gas
    min_mw: 60
    max_mw: 150
    cost: [900, 58, 0.04]
    startup_cost: 2500                           # with the fuel of both trajectories
    cold_starts: [{after_h: 8, cost: 4000}]
    startup_trajectory: [15, 40]                 # MW in the two hours before it is on
    shutdown_trajectory: [{hours: 0.5, power_mw: 30}]
    min_up_h: 3
    initial: {on: false, hours: 3}
    available_mw: [{from: 17, to: 19, value: 120}]   # warm cooling water

reservoirs:
  - name: Upper lake
    min_volume: 0.4
    max_volume: 3.2
    initial_volume: 1.6
    min_final_volume: 1.6
    max_spill: 0
    downstream: Lower lake
    forebay_m: [690, 6]
    tailrace_m: 400
  - name: Lower lake
    initial_volume: 6
    max_spill: 0

waterways:
  - {name: Pump 1, from: Lower lake, to: Upper lake, max_flow: 40, mw_per_flow: 3.35}
  - {name: Pump 2, from: Lower lake, to: Upper lake, max_flow: 40, mw_per_flow: 3.35}

hydro_plants:
  - name: Cavern
    reservoir: Upper lake
    pumps:
      - {waterway: Pump 1, min_flow: 40}         # fixed speed: all or nothing
      - {waterway: Pump 2, min_flow: 25}         # variable speed
    outages: [{from: 7, to: 8, units: [1]}]      # an inspection
    units:
      - {count: 2, min_flow: 22, max_flow: 52, max_mw: 135, efficiency: 0.9, head_loss: 0.002, startup_cost: 300, initially_on: 0}

# The wind farm and the gas unit share a transformer.
output_groups:
  - {name: Transformer, members: [Wind, Gas], max_mw: 180}
