simcore: 1
name: Fault tree of two fans on one supply
description: >-
  One event stands under two gates. To multiply the gates' probabilities, as if they were
  independent, would give 0.036: a third of the truth.

components:
  Supply: {failure_probability: 0.1}
  Left fan: {failure_probability: 0.1}
  Right fan: {failure_probability: 0.1}

# A fault tree says what fails. A name used twice is the same thing twice.
fault_tree:
  top: No air
  gates:
    No air: {and: [Left side stops, Right side stops]}
    Left side stops: {or: [Supply, Left fan]}
    Right side stops: {or: [Supply, Right fan]}

# Closed form, the supply or else both fans: 0.1 + 0.9 * 0.1^2.
expected:
  unreliability: 0.1090000
