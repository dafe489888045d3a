simcore: 1
name: Bathtub curve from three competing causes
description: The unit fails from whichever cause comes first, so the three failure rates add up.
time_unit: h
mission: 4000

components:
  Unit:
    life:
      first_of:
        - weibull: {shape: 0.5, scale: 100000}   # early defects: a falling rate
        - exponential: {rate: 0.0001}            # accidents: a constant rate
        - weibull: {shape: 4, scale: 5000}       # wear: a rising rate

structure: Unit

# Closed form: exp(-(4000 / 100000)^0.5 - 4000 * 0.0001 - (4000 / 5000)^4).
expected:
  reliability: 0.3643647
