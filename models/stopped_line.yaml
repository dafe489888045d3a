simcore: 1
name: Ten stations that stop together
description: >-
  When one station fails the whole line stops, and the others do not wear. If they went on
  ageing, availability would be 0.39.
time_unit: h
mission: 1000
ages_while_system_down: false

components:
  Station:
    count: 10
    life: {exponential: {mean: 100}}
    repair: {exponential: {mean: 10}}

structure:
  series: [Station]

# Closed form: the line runs 100 / 10 hours on average, and then stands for 10.
expected:
  availability: 0.5000000
