simcore: 1
name: Safety valve, tested twice a year
description: >-
  A stuck valve shows no sign until its next test, so it is failed for about half an interval.
  The mean unavailability is the probability of failure on demand.
time_unit: h
mission: 43800

components:
  Valve:
    life: {exponential: {rate: 2e-5}}
    repair: 0
    inspection: {every: 4380}

structure: Valve

# Closed form, with x = rate * every: 1 - (1 - exp(-x)) / x.
expected:
  mean_unavailability: 0.04254857
