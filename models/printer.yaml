simcore: 1
name: Printer, 2000 parts in series
description: Parts that each fail once in 10,000 make a machine that fails about once in six.

components:
  Part: {count: 2000, reliability: 0.9999}   # Part.1 to Part.2000

structure:
  series: [Part]                             # in a list, Part stands for them all

# Closed form: 0.9999^2000.
expected:
  reliability: 0.8187226
