simcore: 1
name: One repairable unit
description: Availability falls from 1 towards MTBF / (MTBF + MTTR) within a few repair times.
time_unit: h
mission: 20

components:
  Machine:
    life: {exponential: {mean: 1000}}
    repair: {exponential: {mean: 10}}

structure: Machine

# Closed forms of the two-state Markov chain, with rates a = 0.001 and m = 0.1:
# availability is (m + a * exp(-(a + m) t)) / (a + m), and the next two are integrals of it.
expected:
  availability: 0.9914124
  mean_unavailability: 0.005649718
  failures: 0.01988701
  mttf: 1000.000
