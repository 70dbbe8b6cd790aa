# Problem 2 of Kavitha and Ratchagar, "A Simplified Lagrangian Multiplier Approach for Fixed Head
# Short-Term Hydrothermal Scheduling" (2013).
#
#   penstock solve examples/fixed-head-2.yaml --method newton --out results
format: 1
name: Fixed head, problem 2
periods: 24
units: {volume: Mft3, flow: Mft3/h}
demand_mw: [30, 33, 35, 38, 40, 45, 50, 59, 61, 58, 56, 57,
            60, 61, 65, 68, 71, 62, 55, 50, 43, 33, 31, 30]

thermal_units:
  - {name: T1, must_run: true, cost: [15, 3.0, 0.01]}

hydro_plants:
  - name: H1
    water_budget: {volume: 25, spill: 0.25}
    units:
      - {must_run: true, discharge: [0.2, 0.03, 0.00005]}
  - name: H2
    water_budget: {volume: 35, spill: 0.35}
    units:
      - {must_run: true, discharge: [0.4, 0.06, 0.0001]}
