simcore: 1
name: High-pressure trip, to IEC 61508
description: >-
  Two of three transmitters, a logic solver and one of two valves. Diagnostics detect some dangerous
  failures at once, and the others stay hidden until a test. The valves' yearly test finds 90% of
  theirs, and only the overhaul finds the rest. The mean unavailability is PFDavg.
time_unit: h
mission: 87600
safety_function: true

components:
  Transmitter:
    count: 3
    repair: 8
    modes:
      detected: {life: {exponential: {rate: 2.25e-6}}}
      hidden: {life: {exponential: {rate: 2.5e-7}}, inspection: {every: 8760}}
  Logic:
    repair: 8
    modes:
      detected: {life: {exponential: {rate: 4.5e-7}}}
      hidden: {life: {exponential: {rate: 5e-8}}, inspection: {every: 8760}}
  Valve:
    count: 2
    repair: 8
    modes:
      found by test: {life: {exponential: {rate: 4.5e-6}}, inspection: {every: 8760}}
      found by overhaul: {life: {exponential: {rate: 5e-7}}, inspection: {every: 87600}}

blocks:
  Sensors: {k_of_n: {need: 2, of: [Transmitter]}}
  Final elements: {parallel: [Valve]}
structure: {series: [Sensors, Logic, Final elements]}

common_causes:
  Transmitters detected: {of: [Transmitter/detected], beta: 0.01, split: probability}
  Transmitters hidden: {of: [Transmitter/hidden], beta: 0.02, split: probability}
  Valves at test: {of: [Valve/found by test], beta: 0.1, split: probability}
  Valves at overhaul: {of: [Valve/found by overhaul], beta: 0.1, split: probability}

# From the closed form of each mode between its tests, joined hour by hour. The tables of
# IEC 61508-6, which err on the safe side, give 2.7e-5 + 2.2e-4 + 6.0e-3 for the three groups.
expected:
  mean_unavailability: 0.0059204
