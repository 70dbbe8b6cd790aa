# The system of fixed-head-3.yaml with a synthetic loss formula.
#
#   penstock solve examples/fixed-head-losses.yaml --method newton --out results
format: 1
name: Fixed head with losses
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

losses:
  sources: [T1, T2, H1, H2]
  b:
    - [0.000140, 0.000010, 0.000015, 0.000015]
    - [0.000010, 0.000060, 0.000010, 0.000013]
    - [0.000015, 0.000010, 0.000068, 0.000065]
    - [0.000015, 0.000013, 0.000065, 0.000070]
  b0: [0.001, -0.002, 0.003, 0]
  b00: 0.5
