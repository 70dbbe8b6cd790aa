# A synthetic two days in periods of six hours, with a battery and three constraints.
format: 1
name: Battery and limits
periods: 8
step_h: 6
buses:
  - {name: North}
  - {name: City, demand_mw: [60, 110, 150, 90, 60, 120, 160, 90]}
lines:
  - {name: East, from: North, to: City, limit_mw: 70}
  - {name: West, from: North, to: City, limit_mw: 70}
thermal_units:
  - {name: Coal, bus: North, max_mw: 140, cost: [0, 20]}
  - {name: Gas, bus: City, min_mw: 10, max_mw: 90, cost: [0, 70], initial: {on: false}}
batteries:
  - name: Depot
    bus: City
    max_charge_mw: 25
    max_discharge_mw: 25
    max_energy_mwh: 120
    initial_energy_mwh: 20
    min_final_energy_mwh: 20
    charge_efficiency: 0.9
    cost_per_mwh: 3
constraints:
  - name: Corridor
    terms: [{item: East, quantity: flow_mw}, {item: West, quantity: flow_mw}]
    max: 115
  - name: Coal energy
    terms: [{item: Coal, quantity: power_mw}]
    over: day
    max: [2400, 2200]
  - name: Gas starts
    terms: [{item: Gas, quantity: starts}]
    over: horizon
    max: 2
