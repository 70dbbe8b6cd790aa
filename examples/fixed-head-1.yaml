# Problem 1 of Kavitha and Ratchagar, "A Simplified Lagrangian Multiplier Approach for Fixed Head
# Short-Term Hydrothermal Scheduling" (2013).
#
#   penstock solve examples/fixed-head-1.yaml --method newton --out results
format: 1
name: Fixed head, problem 1
periods: 24
units: {volume: Mft3, flow: Mft3/h}
demand_mw: [455, 425, 415, 407, 400, 420, 487, 604, 665, 675, 695, 705,
            580, 605, 616, 653, 721, 740, 700, 678, 630, 585, 540, 503]

thermal_units:
  - {name: T1, must_run: true, cost: [373.7, 9.606, 0.001991]}

hydro_plants:
  - name: H1
    water_budget: {volume: 2559.6, spill: 25.596}
    units:
      - {must_run: true, discharge: [61.53, -0.009079, 0.0007749]}
