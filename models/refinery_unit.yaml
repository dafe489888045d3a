simcore: 1
name: Refinery unit with turnarounds
description: >-
  A hydrotreater runs for two years between turnarounds, which renew everything. A fouled exchanger
  costs throughput until the next one. The compressor's vibration is checked monthly, and the unit
  takes half a day to come back on stream after any stop. The figures are invented.
time_unit: h
flow_unit: t/h
mission: 43800       # five years
demand: 200
shortfall_cost: 30

crews:
  mechanics: {size: 2, call_out: 2}

shutdowns:
  Turnaround: {every: 17520, duration: {uniform: {low: 430, high: 600}}, renews: true, cost: 4e6}
  Decoking: {first: 8400, every: 17520, duration: 96, of: [Heater], renews: true, cost: 2e5}

components:
  Feed pump:
    count: 2
    capacity: 220
    life: {weibull: {shape: 1.4, scale: 12000}}
    repair: {lognormal: {mean: 48, sd: 24}}
    crew: mechanics
  Exchanger:
    capacity: 210
    modes:
      fouling: {life: {weibull: {shape: 4, scale: 19000}}, output: 0.85, repair: 120, repair_at: Turnaround}
      tube leak: {life: {exponential: {mean: 60000}}, repair: 96}
  Heater:
    capacity: 220
    life: {weibull: {shape: 3, scale: 16000}}
    repair: {lognormal: {mean: 150, sd: 50}}
  Compressor:
    life: {weibull: {shape: 1.8, scale: 15000}}
    repair: {lognormal: {mean: 170, sd: 80}}
    preventive: {check_every: 730, warning: 1000, detects: 0.8, duration: 36}
    crew: mechanics
    costs: {repair: 3e5, preventive: 6e4, inspection: 500}
  Control valve:
    life: {weibull: {shape: 2.5, scale: 25000}}
    repair: 16
    preventive: {age: 12000, opportunity: 6000, duration: 8}   # sooner, if the unit stops anyway
    crew: mechanics

blocks:
  Feed: {standby: {of: [Feed pump], switch_success: 0.98}}
  Unit:
    restart:
      of: {series: [Feed, Exchanger, Heater, Compressor, Control valve]}
      time: 12

structure: Unit

# From 4,000 histories of a separate plain simulator of the same rules, with their standard errors.
expected:
  production_availability: {value: 0.95098, se: 0.00017}
  mean_availability: {value: 0.8732, se: 0.0014}
  failures: {value: 2.830, se: 0.022}
  cost: {value: 21737000, se: 46000}
