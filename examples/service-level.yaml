# The example of Mora Cárdenas, Pérez-Lechuga, Seck-Tuoh-Mora and Medina-Marín, Tables 1 to 4.
# Its z of 1.96 is a one-sided level of 97.5%. R3's capacity is printed as 5.1e6, below its initial volume; here it is 5.1e7.
format: 1
name: service-level
periods: 24
units: {volume: m3, flow: m3/h}
service_level: 0.975
demand_mw: [500, 520, 550, 560, 610, 670, 730, 790, 820, 850, 900, 1000, 1100, 1150, 1200, 1210, 1215, 1225, 1200, 1150, 1090, 980, 800, 750]
demand_sd_mw: [20, 21, 30, 20, 22, 21, 15, 15, 18, 24, 25, 20, 16, 18, 18, 12, 10, 10, 14, 14, 15, 17, 19, 20]

# Each constant is the paper's a plus its fixed cost g.
thermal_units:
  - {name: T1, min_mw: 200, max_mw: 400, cost: [79845, 7.92, 0.001562]}
  - {name: T2, min_mw: 300, max_mw: 400, cost: [105975, 7.85, 0.00194]}
  - {name: T3, min_mw: 100, max_mw: 200, cost: [21530, 7.97, 0.00482]}

# Each scale is the paper's θ times 3600.
reservoirs:
  - name: R1
    initial_volume: 45.0e+6
    min_volume: 40.0e+6
    max_volume: 52.0e+6
    inflow: {distribution: gamma, shape: 1.41, scale: 172512}
  - name: R2
    initial_volume: 16.0e+6
    min_volume: [12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6,
                 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 12.0e+6, 10.2e+6]
    max_volume: 21.0e+6
    inflow: {distribution: gamma, shape: 1.62, scale: 172512}
  - name: R3
    initial_volume: 21.0e+6
    min_volume: 14.0e+6
    max_volume: 51.0e+6
    inflow: {distribution: gamma, shape: 1.28, scale: 154116}

hydro_plants:
  - name: H1
    reservoir: R1
    units: [{min_mw: 10, max_mw: 100, min_flow: 60000, max_flow: 340000, running_cost: 90000, discharge: [51216.863, 1173.829, 16.382]}]
  - name: H2
    reservoir: R2
    units: [{min_mw: 10, max_mw: 100, min_flow: 60000, max_flow: 320000, running_cost: 90000, discharge: [50834.983, 1082.417, 15.551]}]
  - name: H3
    reservoir: R3
    units: [{min_mw: 50, max_mw: 150, min_flow: 135000, max_flow: 500000, running_cost: 90000, discharge: [49816.928, 1168.097, 12.052]}]
