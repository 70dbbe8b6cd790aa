# The river on its next day, at the prices of a downloaded forecast. All numbers are synthetic.
extends: river.yaml
start: 2026-06-02
markets:
  - name: Day-ahead
    price: {file: prices.csv, column: Price (EUR/MWh), where: {Area: South}}
reservoirs:
  - {name: Upper lake, initial_volume: 37.6}   # measured this morning
  - {name: Lower lake, initial_volume: 1.4}
