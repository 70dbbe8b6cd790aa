# After the auction: the accepted volumes are an obligation.
extends: tomorrow.yaml
markets:
  - name: Day-ahead
    accepted_mw: {file: accepted.csv, column: Accepted (MW)}
    imbalance_cost: 200
