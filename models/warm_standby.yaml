simcore: 1
name: Warm standby pair, no repair
description: >-
  The spare ages at half speed while it waits. Cold (dormancy 0), the pair's reliability would
  be 0.82; hot (dormancy 1), 0.60.
time_unit: h
mission: 1000

components:
  Generator:
    count: 2
    life: {weibull: {shape: 1.5, scale: 1000}}

structure:
  standby: {of: [Generator], dormancy: 0.5}

# Quadrature over the time x at which the first unit fails:
# R(t) + the integral from 0 to t of f(x) R(t - x / 2).
expected:
  reliability: 0.7056686
