simcore: 1
name: Compressor station
description: >-
  Two of three compressors run. Their repairs need a rotor from the shelf and leave some wear
  behind. The filter is changed before it fails, and the relief valves fail unseen until tested.
time_unit: h
mission: 8760
downtime_cost: 500

crews: {mechanics: 1}
spares:
  rotors: {stock: 1, lead_time: {uniform: {low: 200, high: 500}}}

components:
  Compressor:
    count: 3
    life: {weibull: {shape: 1.8, scale: 2500}}
    repair: {lognormal: {mean: 48, sd: 30}}
    logistic_delay: 4
    restoration: 0.8     # a repair removes 80% of the age
    crew: mechanics
    spare: rotors
    costs: {repair: 9000}
  Filter:
    life: {weibull: {shape: 3, scale: 1500}}
    repair: 8
    preventive: {age: 900, duration: 1}
    costs: {repair: 800, preventive: 150}
  Relief:
    count: 2
    life: {exponential: {rate: 5e-5}}
    repair: 6
    crew: mechanics
    priority: 1
    inspection: {every: 2000}
    costs: {inspection: 40}

structure:
  series:
    - standby: {of: [Compressor], need: 2, switch_success: 0.97}
    - Filter
    - parallel: [Relief]

# From a separate plain simulator of the same rules, with its standard errors.
expected:
  mean_availability: {value: 0.988914, se: 0.000033}
  failures: {value: 2.5776, se: 0.0024}
  cost: {value: 123971, se: 150}
