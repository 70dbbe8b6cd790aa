# A synthetic system in the shape of the one in Yaşar and Fadıl, "Solution to Lossy Short-Term Hydrothermal Coordination
# Problem with Limited Energy Supply Thermal Units by Using First Order Gradient Method", whose own data were not published.
#
#   penstock solve examples/take-or-pay-16.yaml --method gradient --out results
format: 1
name: Take-or-pay gas on 16 buses (synthetic)
periods: 6
step_h: [6, 2, 4, 5, 4, 3]
units: {volume: acre-ft, flow: acre-ft/h}

buses:
  - {name: B1, voltage_pu: 1.05, reference: true}
  - {name: B2, demand_mw: 20, demand_mvar: 8, voltage_pu: 1.04}
  - {name: B3, demand_mw: 30, demand_mvar: 10, voltage_pu: 1.04}
  - {name: B4, demand_mw: 60, demand_mvar: 20, voltage_pu: 1.03}
  - {name: B5, demand_mw: 40, demand_mvar: 15, voltage_pu: 1.03}
  - {name: B6, demand_mw: 110, demand_mvar: 35}
  - {name: B7, demand_mw: 130, demand_mvar: 40, shunt_mvar: 20}
  - {name: B8, demand_mw: 90, demand_mvar: 30}
  - {name: B9, demand_mw: 120, demand_mvar: 35}
  - {name: B10, voltage_pu: 1.05}
  - {name: B11, voltage_pu: 1.05}
  - {name: B12, demand_mw: 100, demand_mvar: 30, shunt_mvar: 20}
  - {name: B13, demand_mw: 80, demand_mvar: 25}
  - {name: B14, demand_mw: 10, demand_mvar: 3, voltage_pu: 1.04}
  - {name: B15, demand_mw: 70, demand_mvar: 20}
  - {name: B16, demand_mw: 10, demand_mvar: 3, voltage_pu: 1.04}

ac_network:
  load_profile: [0.7, 0.9, 1.15, 1.05, 1.25, 0.85]
  branches:
    - {name: L1-6, from: B1, to: B6, resistance_pu: 0.008, reactance_pu: 0.04, charging_pu: 0.02, rating_mva: 200}
    - {name: L1-7, from: B1, to: B7, resistance_pu: 0.01, reactance_pu: 0.05, charging_pu: 0.025, rating_mva: 200}
    - {name: L1-2, from: B1, to: B2, resistance_pu: 0.012, reactance_pu: 0.06, charging_pu: 0.03, rating_mva: 200}
    - {name: L2-6, from: B2, to: B6, resistance_pu: 0.012, reactance_pu: 0.055, charging_pu: 0.028, rating_mva: 200}
    - {name: L2-8, from: B2, to: B8, resistance_pu: 0.014, reactance_pu: 0.06, charging_pu: 0.03, rating_mva: 200}
    - {name: L3-7, from: B3, to: B7, resistance_pu: 0.012, reactance_pu: 0.05, charging_pu: 0.025, rating_mva: 200}
    - {name: L3-9, from: B3, to: B9, resistance_pu: 0.01, reactance_pu: 0.045, charging_pu: 0.022, rating_mva: 200}
    - {name: L4-8, from: B4, to: B8, resistance_pu: 0.012, reactance_pu: 0.05, charging_pu: 0.025, rating_mva: 200}
    - {name: L4-12, from: B4, to: B12, resistance_pu: 0.014, reactance_pu: 0.06, charging_pu: 0.03, rating_mva: 200}
    - {name: L5-9, from: B5, to: B9, resistance_pu: 0.012, reactance_pu: 0.055, charging_pu: 0.028, rating_mva: 200}
    - {name: L5-13, from: B5, to: B13, resistance_pu: 0.014, reactance_pu: 0.06, charging_pu: 0.03, rating_mva: 200}
    - {name: L6-7, from: B6, to: B7, resistance_pu: 0.016, reactance_pu: 0.07, charging_pu: 0.035, rating_mva: 200}
    - {name: L7-9, from: B7, to: B9, resistance_pu: 0.018, reactance_pu: 0.08, charging_pu: 0.04, rating_mva: 200}
    - {name: L6-8, from: B6, to: B8, resistance_pu: 0.016, reactance_pu: 0.07, charging_pu: 0.035, rating_mva: 200}
    - {name: L8-12, from: B8, to: B12, resistance_pu: 0.02, reactance_pu: 0.08, charging_pu: 0.04, rating_mva: 200}
    - {name: L9-13, from: B9, to: B13, resistance_pu: 0.018, reactance_pu: 0.075, charging_pu: 0.037, rating_mva: 200}
    - {name: L10-11, from: B10, to: B11, resistance_pu: 0.012, reactance_pu: 0.06, charging_pu: 0.03, rating_mva: 200}
    - {name: L10-12, from: B10, to: B12, resistance_pu: 0.022, reactance_pu: 0.1, charging_pu: 0.05, rating_mva: 200}
    - {name: L11-15, from: B11, to: B15, resistance_pu: 0.02, reactance_pu: 0.09, charging_pu: 0.045, rating_mva: 200}
    - {name: L12-15, from: B12, to: B15, resistance_pu: 0.018, reactance_pu: 0.08, charging_pu: 0.04, rating_mva: 200}
    - {name: L13-15, from: B13, to: B15, resistance_pu: 0.02, reactance_pu: 0.085, charging_pu: 0.043, rating_mva: 200}
    - {name: L14-15, from: B14, to: B15, resistance_pu: 0.016, reactance_pu: 0.07, charging_pu: 0.035, rating_mva: 200}
    - {name: L14-16, from: B14, to: B16, resistance_pu: 0.014, reactance_pu: 0.065, charging_pu: 0.033, rating_mva: 200}
    - {name: L13-16, from: B13, to: B16, resistance_pu: 0.018, reactance_pu: 0.08, charging_pu: 0.04, rating_mva: 200}

fuel_contracts:
  - {name: gas, price: 3.2, take_or_pay: 42000}

thermal_units:
  - {name: T1, bus: B1, must_run: true, min_mw: 50, max_mw: 400, cost: [420, 16.5, 0.012]}
  - {name: T2, bus: B2, must_run: true, min_mw: 30, max_mw: 200, cost: [260, 17.5, 0.02]}
  - {name: T3, bus: B3, must_run: true, min_mw: 30, max_mw: 200, cost: [240, 18, 0.018]}
  - {name: G1, bus: B4, must_run: true, min_mw: 20, max_mw: 180, fuel: {contract: gas, per_hour: [90, 6.4, 0.009]}}
  - {name: G2, bus: B5, must_run: true, min_mw: 20, max_mw: 160, fuel: {contract: gas, per_hour: [80, 6.7, 0.008]}}

# R1 and R2 feed R3, which feeds R4. R3 is small, and reaches its limits.
reservoirs:
  - {name: R1, min_volume: 6000, max_volume: 15000, initial_volume: 10000, final_volume: 9000, inflow: 330, max_spill: 0, downstream: R3}
  - {name: R2, min_volume: 5000, max_volume: 12000, initial_volume: 8000, final_volume: 7500, inflow: 280, max_spill: 0, downstream: R3}
  - {name: R3, min_volume: 3800, max_volume: 4300, initial_volume: 4000, final_volume: 4000, inflow: 40, max_spill: 0, downstream: R4}
  - {name: R4, min_volume: 8500, max_volume: 9600, initial_volume: 9000, final_volume: 9000, inflow: 20, max_spill: 0}

hydro_plants:
  - {name: H1, bus: B10, reservoir: R1, units: [{must_run: true, min_mw: 10, max_mw: 120, discharge: [40, 4.6, 0.008]}]}
  - {name: H2, bus: B11, reservoir: R2, units: [{must_run: true, min_mw: 10, max_mw: 100, discharge: [35, 4.9, 0.01]}]}
  - {name: H3, bus: B14, reservoir: R3, units: [{must_run: true, min_mw: 10, max_mw: 140, discharge: [70, 8.2, 0.011]}]}
  - {name: H4, bus: B16, reservoir: R4, units: [{must_run: true, min_mw: 10, max_mw: 130, discharge: [75, 9.4, 0.012]}]}
