simcore: 1
name: Process plant with a day tank
description: >-
  Two of three feed pumps supply a reactor, which fouls and trips. A day tank carries the two
  compressors through short stops upstream. The figures are invented.
time_unit: h
flow_unit: m³/h
mission: 26280       # three years
demand: 100
shortfall_cost: 40

crews: {fitters: 1}

components:
  Pump:
    count: 3
    capacity: 55
    life: {weibull: {shape: 1.4, scale: 2500}}
    repair: {lognormal: {mean: 30, sd: 20}}
    crew: fitters
  Reactor:
    capacity: 110
    modes:
      fouling: {life: {weibull: {shape: 3, scale: 5000}}, output: 0.7, logistic_delay: 96, repair: 16}
      trip: {life: {exponential: {mean: 700}}, repair: {lognormal: {mean: 4, sd: 3}}}
  Compressor:
    count: 2
    capacity: 50
    crew: fitters
    modes:
      seal leak: {life: {exponential: {mean: 6000}}, output: 0.6, logistic_delay: 48, repair: 12}
      breakdown: {life: {weibull: {shape: 1.8, scale: 9000}}, repair: {lognormal: {mean: 90, sd: 50}}}

blocks:
  Feed: {standby: {of: [Pump], need: 2, switch_success: 0.97}}
  Compression: {parallel: [Compressor]}

structure:
  series:
    - Feed
    - Reactor
    - tank: {name: Day tank, volume: 400}
    - Compression

# From 4,000 histories of a separate plain simulator of the same rules, with their standard errors.
expected:
  production_availability: {value: 0.97629, se: 0.000065}
  mean_availability: {value: 0.94015, se: 0.00016}
  failures: {value: 33.317, se: 0.078}
