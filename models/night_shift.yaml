simcore: 1
name: Three failures and one crew, to follow on paper
description: Every duration is fixed, so every history is the same. Try it with simcore timeline.
time_unit: h
mission: 150

crews: {fitters: 1}

components:
  Pump A: {life: {fixed: 100}, repair: 10, crew: fitters}
  Pump B: {life: {fixed: 102}, repair: 10, crew: fitters}
  Valve: {life: {fixed: 104}, repair: 10, crew: fitters, priority: 1}

structure:
  series:
    - parallel: [Pump A, Pump B]
    - Valve

# From the rules, on paper. The plant stops with Pump B at 102. Pump A is back at 110, and the
# valve, which passes Pump B in the queue, at 120. That is one outage, of 18 hours in 150.
expected:
  mean_availability: 0.8800000
  failures: 1.000000
