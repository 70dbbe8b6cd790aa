# A what-if: rain, and lower prices with it.
extends: tomorrow.yaml
markets:
  - {name: Day-ahead, price: {scale: 0.8}}
reservoirs:
  - {name: Lower lake, inflow: 45}
