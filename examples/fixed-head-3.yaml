# Problem 3 of Kavitha and Ratchagar, "A Simplified Lagrangian Multiplier Approach for Fixed Head
# Short-Term Hydrothermal Scheduling" (2013). The budgets are those that its Table 3 uses;
# its text has 2500 less 25, and 2100 less 21.
#
#   penstock solve examples/fixed-head-3.yaml --method newton --out results
format: 1
name: Fixed head, problem 3
periods: 24
units: {volume: Mft3, flow: Mft3/h}
demand_mw: [400, 300, 250, 250, 250, 300, 450, 900, 1230, 1250, 1350, 1400,
            1200, 1250, 1250, 1270, 1350, 1470, 1330, 1250, 1170, 1050, 900, 600]

thermal_units:
  - {name: T1, must_run: true, cost: [25, 3.2, 0.0025]}
  - {name: T2, must_run: true, cost: [30, 3.4, 0.0008]}

hydro_plants:
  - name: H1
    water_budget: {volume: 2600, spill: 26}
    units:
      - {must_run: true, discharge: [1.98, 0.306, 0.000216]}
  - name: H2
    water_budget: {volume: 2200, spill: 22}
    units:
      - {must_run: true, discharge: [0.936, 0.612, 0.00036]}
