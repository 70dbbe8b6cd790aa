# A synthetic network whose buses, branches and generators all come from a MATPOWER file.

format: 1
periods: 4
ac_network:
  matpower: four-bus.m
  load_profile: [0.7, 0.9, 1.0, 0.8]
