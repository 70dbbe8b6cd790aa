# The three units of Bayón, Grau, Ruiz and Suárez, "New developments on equivalent thermal in
# hydrothermal optimization" (2005), section 6. The demands are synthetic: one in each piece.
#
#   penstock equivalent examples/equivalent-plant.yaml --at 1000
format: 1
name: Three piecewise-quadratic units
periods: 7
demand_mw: [30, 70, 150, 300, 450, 700, 1000]

thermal_units:
  - name: T1
    must_run: true
    cost:
      pieces:
        - {from_mw: 0, cost: [1537.16, 21.277, 0.00286]}
        - {from_mw: 51.049, cost: [1535.96, 21.324, 0.00239918]}
  - name: T2
    must_run: true
    cost:
      pieces:
        - {from_mw: 0, cost: [3240.78, 6.347, 0.09803]}
        - {from_mw: 52.682, cost: [3008.08, 15.181, 0.0141888]}
  - name: T3
    must_run: true
    cost:
      pieces:
        - {from_mw: 0, cost: [2991.94, 17.621, 0.01325]}
        - {from_mw: 80.151, cost: [2957.84, 18.472, 0.00794119]}
        - {from_mw: 149.221, cost: [2802.69, 20.5514, 0.000973874]}
