# A synthetic day in steps of 1 to 4 hours, with unlike units in a plant, forbidden zones and three kinds of reserve.
format: 1
name: unlike-units
periods: 12
step_h: [4, 2, 1, 1, 2, 3, 3, 2, 1, 1, 1.5, 2.5]
demand_mw: [820, 900, 1130, 1310, 1420, 1370, 1290, 1450, 1660, 1590, 1330, 1020]
reserve_mw: 130
shortage_cost: 1000

thermal_units:
  - {name: coal, min_mw: 150, max_mw: 420, reserve_mw: 15, cost: [900, 21, 0.006], startup_cost: 9000, min_up_h: 8, min_down_h: 6,
     ramp_up_mw_per_h: 60, ramp_down_mw_per_h: 60, initial: {on: true, hours: 20, power_mw: 300}}
  - {name: gas-1, min_mw: 70, max_mw: 220, cost: [450, 31, 0.015], startup_cost: 1500, min_up_h: 4, min_down_h: 2,
     ramp_up_mw_per_h: 80, ramp_down_mw_per_h: 80, startup_mw: 120, initial: {on: true, hours: 6, power_mw: 120}}
  - {name: gas-2, min_mw: 60, max_mw: 180, cost: {points: [[60, 2500], [120, 4600], [180, 7000]]}, startup_cost: 1200, min_up_h: 3, min_down_h: 3,
     initial: {on: false, hours: 1}}
  - {name: peaker-1, min_mw: 15, max_mw: 80, cost: [120, 52, 0.05], startup_cost: 150}
  - {name: peaker-2, min_mw: 10, max_mw: 60, cost: [90, 61, 0.08], startup_cost: 100}

reservoirs:
  - {name: upper, min_volume: 150, max_volume: 400, initial_volume: 300, min_final_volume: 300, inflow: 340, max_spill: 1500,
     downstream: lower, travel_h: 2.5, past_release: 300, forebay_m: [380, 0.08, -0.00005], tailrace_m: [300, 0.006, -0.0000012]}
  - {name: lower, min_volume: 40, max_volume: 60, initial_volume: 50, min_final_volume: 50, inflow: 70, max_spill: 2000,
     forebay_m: [284, 0.2], tailrace_m: [230, 0.004, -0.0000006]}

hydro_plants:
  - name: upper
    reservoir: upper
    reserve_mw: 10
    units:
      - {count: 2, min_flow: 55, max_flow: 170, min_mw: 40, max_mw: 140, forbidden_mw: [[60, 75], [95, 110]], startup_cost: 120, initially_on: 1,
         head_loss: 0.00006, efficiency: [0.1404, 0.00594, 0.008, 0, -0.000022, -0.000041]}
      - {count: 3, min_flow: 30, max_flow: 85, max_mw: 68, forbidden_mw: [[35, 48]], running_cost: 10,
         head_loss: 0.0002, efficiency: [0.16, 0.0104, 0.008, 0, -0.00008, -0.000039]}
  - name: lower
    reservoir: lower
    max_mw: 370
    units:
      - {count: 2, min_flow: 90, max_flow: 240, max_mw: 125, forbidden_mw: [[70, 90]], head_loss: 0.00002, efficiency: [0.17, 0.0038, 0.0128, 0, -0.00001, -0.000103]}
      - {min_flow: 50, max_flow: 150, max_mw: 75, head_loss: 0.00005, efficiency: [0.55, 0.006, 0, 0, -0.000025, 0]}
      - {min_flow: 40, max_flow: 120, max_mw: 60, head_loss: 0.00008, efficiency: 0.87}
