simcore: 1
name: Standby plant, two of three pumps and a valve
description: >-
  Two pumps run and a third waits cold. They wear out, the switch-over can fail, and one crew
  does every repair. No formula gives this plant's availability.
time_unit: h
mission: 8760

crews: {fitters: 1}      # one job at a time

components:
  Pump:
    count: 3             # Pump.1 to Pump.3
    life: {weibull: {shape: 1.4, scale: 770}}
    repair: {lognormal: {mu: 3.5, sigma: 0.8}}   # 46 hours on average
    crew: fitters
  Valve:
    life: {weibull: {shape: 2.1, scale: 6000}}
    repair: {lognormal: {mu: 2.5, sigma: 0.8}}   # 17 hours on average
    crew: fitters

structure:
  series:
    - standby: {of: [Pump], need: 2, switch_success: 0.98}
    - Valve

# Simulated by RePyability 0.15, with its standard error.
expected:
  mean_availability: {value: 0.984677, se: 0.000041}
