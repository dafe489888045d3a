simcore: 1
name: Two trains of pump and motor, cold standby
description: When either member of the running train fails, the whole other train takes over.
time_unit: h
mission: 1000

components:
  Pump:
    count: 2
    life: {exponential: {rate: 0.001}}
  Motor:
    count: 2
    life: {exponential: {rate: 0.0005}}

blocks:
  Train A: {series: [Pump.1, Motor.1]}
  Train B: {series: [Pump.2, Motor.2]}

structure:
  standby: {of: [Train A, Train B]}

# Closed forms, with a train's rate a = 0.0015: exp(-a t) * (1 + a t) and 2 / a.
expected:
  reliability: 0.5578254
  mttf: 1333.3333
