simcore: 1
name: Two pumps with a common cause
description: >-
  A tenth of each pump's failures take both. Independent pumps would give an unreliability
  of 0.033.
time_unit: h
mission: 1000

components:
  Pump: {count: 2, life: {exponential: {rate: 2e-4}}}

structure:
  parallel: [Pump]

common_causes:
  Intake: {of: [Pump], beta: 0.1}

# Closed form: 1 - exp(-0.02) * (1 - (1 - exp(-0.18))^2).
expected:
  unreliability: 0.04639990
