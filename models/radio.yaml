simcore: 1
name: Radio, four parts in series
description: The radio plays only if every one of its parts works.

# Fixed probabilities have no time in them, so the model needs no mission.
components:
  Supply: {reliability: 0.95}
  Receiver: {reliability: 0.92}
  Amplifier: {reliability: 0.97}
  Speaker: {reliability: 0.89}

structure:
  series: [Supply, Receiver, Amplifier, Speaker]

# Closed form: 0.95 * 0.92 * 0.97 * 0.89.
expected:
  reliability: 0.7545242
