simcore: 1
name: Shot blaster that wears out
description: One machine with a Weibull life. A shape above 1 is a failure rate that grows with age.
time_unit: h
mission: 500

components:
  Blaster:
    life: {weibull: {shape: 1.4, scale: 770}}   # no repair, so a failure is final

structure: Blaster

# Closed forms: exp(-(500 / 770)^1.4) and 770 * Gamma(1 + 1 / 1.4).
expected:
  reliability: 0.5790595
  mttf: 701.796
