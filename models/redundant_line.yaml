simcore: 1
name: Production line with its weak parts doubled and tripled
description: With one M1 and one T1 the line's reliability is 0.64. Three more units mend that.

components:
  M1: {count: 2, reliability: 0.85}
  M: {count: 4, reliability: 0.99}
  T1: {count: 3, reliability: 0.8}
  T: {count: 2, reliability: 0.99}

# Blocks with names keep the structure readable.
blocks:
  First machine: {parallel: [M1]}
  First conveyor: {parallel: [T1]}

structure:
  series: [First machine, M, First conveyor, T]

# Closed form: (1 - 0.15^2) * (1 - 0.2^3) * 0.99^6.
expected:
  reliability: 0.9129345
