simcore: 1
name: Cold standby behind a switch that can fail
description: The spare is of use only if the detector still works when the first unit fails.
time_unit: h
mission: 1000

components:
  Feeder:
    count: 2
    life: {exponential: {rate: 0.001}}
  Detector:
    life: {exponential: {rate: 0.0002}}

structure:
  standby: {of: [Feeder], switch: Detector}

# Closed forms, with a = 0.001 and s = 0.0002:
# exp(-a t) * (1 + a / s * (1 - exp(-s t))) and 1 / a + 1 / (a + s).
expected:
  reliability: 0.7013056
  mttf: 1833.3333
