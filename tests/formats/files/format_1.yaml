# Every key of format 1. Later versions must go on reading this file: never edit it.
simcore: 1
name: Station de pompage
description: Réservoir n° 2
time_unit: h
mission: 8760
ages_while_system_down: false
crews: {fitters: 2}
components:
  Pump:
    description: Duty and standby
    count: 3
    life: {weibull: {shape: 1.4, scale: 770, location: 10}}
    repair: {lognormal: {mu: 3.5, sigma: 0.8}}
    logistic_delay: 4
    crew: fitters
    priority: 1
  Détecteur: {life: {exponential: {rate: 1e-4}}, repair: {lognormal: {mean: 8, sd: 2}}}
  Valve: {count: 3, life: {exponential: {mean: 6000}}, repair: {uniform: {low: 1, high: 3}}}
  Pipe: {count: 2, life: {normal: {mean: 9000, sd: 900}}, repair: {empirical: [2, 3.5, 8]}}
  Filter:
    life: {first_of: [{gamma: {shape: 2, scale: 500}}, {fixed: 2000}]}
    repair: {scipy: {name: fisk, parameters: {c: 3, scale: 5}}}
  Sensor: {count: 3, reliability: 0.99}
  Relay: {failure_probability: 0.001}
blocks:
  Pumping:
    standby:
      of: [Pump]
      need: 2
      dormancy: 0.25
      switch_success: 0.98
      switch_delay: 0.5
      switch: Détecteur
structure:
  series:
    - Pumping
    - k_of_n: {need: 2, of: [Valve]}
    - parallel: [{majority: [Sensor]}, Relay]
    - network: {source: in, sink: out, links: [[in, a, Pipe.1], [in, a, Pipe.2], [a, out, Filter]]}
expected:  # These show the two forms. They are not this plant's answers.
  mean_availability: 0.950
  failures: {value: 12.5, se: 0.1}
