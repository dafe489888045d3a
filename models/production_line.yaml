simcore: 1
name: Production line with repair, over a year
description: >-
  Five machines and three conveyors, with the two weak ones made redundant. No repair waits
  for a crew.
time_unit: h
mission: 8760

components:
  M1:
    count: 2
    life: {weibull: {shape: 1.4, scale: 770}}
    repair: &repair {lognormal: {mu: 2.5, sigma: 0.8}}   # 17 hours on average
  M:
    count: 4
    life: {weibull: {shape: 2.1, scale: 6000}}
    repair: *repair                                      # the law that &repair marks
  T1:
    count: 3
    life: {weibull: {shape: 1.2, scale: 550}}
    repair: *repair
  T:
    count: 2
    life: {weibull: {shape: 2.1, scale: 6000}}
    repair: *repair

structure:
  series:
    - parallel: [M1]
    - M
    - parallel: [T1]
    - T

# From the renewal equation of each component, which is independent of the others.
expected:
  mean_availability: 0.9849727
