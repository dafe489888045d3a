simcore: 1
name: Three channels and a majority vote
description: The output is right while more than half of the channels are.

components:
  Channel: {count: 3, failure_probability: 0.2}

structure:
  majority: [Channel]

# Closed form, two or three channels failed: 3 * 0.2^2 * 0.8 + 0.2^3.
expected:
  unreliability: 0.1040000
