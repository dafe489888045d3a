simcore: 1
name: Wind farm with a day crew
description: >-
  Two technicians work from 8 to 16 on weekdays, and take time to reach six turbines. A battery
  keeps the substation's controls alive for four hours without their supply. Winter wears the
  turbines faster, and closes the road for a week. Production is counted against what the grid will
  take, whatever the wind. The figures are invented.
time_unit: h
flow_unit: MW

crews:
  technicians:
    size: 2
    shifts:
      every: 168     # time zero is the start of a Monday
      windows: [[8, 16], [32, 40], [56, 64], [80, 88], [104, 112]]
    call_out: {uniform: {low: 1, high: 3}}

components:
  Turbine:
    count: 6
    capacity: 4
    crew: technicians
    modes:
      converter: {life: {exponential: {mean: 5000}}, repair: {lognormal: {mean: 5, sd: 3}}}
      gearbox: {life: {weibull: {shape: 1.3, scale: 60000}}, logistic_delay: 336, repair: 40}
  Transformer:
    life: {exponential: {mean: 150000}}
    repair: 240
  Control supply:
    life: {exponential: {mean: 3000}}
    repair: {exponential: {mean: 3}}

blocks:
  Turbines: {parallel: [Turbine]}
  Controls: {ride_through: {of: Control supply, time: 4, recharge: 12}}
  Farm: {series: [Turbines, Transformer, Controls]}

# The mission is one pass through them: 52 weeks.
phases:
  Summer: {duration: 5040, structure: Farm, demand: 20}
  Winter: {duration: 3528, structure: Farm, demand: 24, ageing: {Turbine: 1.5}}
  Snowed in: {duration: 168, structure: Farm, demand: 24, ageing: {Turbine: 1.5}, repairs: false}

# From 1,500 histories of a separate plain simulator of the same rules, with their standard errors.
expected:
  production_availability: {value: 0.98922, se: 0.00024}
  mean_availability: {value: 0.95344, se: 0.00086}
  failures: {value: 7.400, se: 0.065}
