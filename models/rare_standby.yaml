simcore: 1
name: One pump of four, which fails once in a billion missions
description: >-
  Plain simulation sees no failure here: run it with --method rare. The expected values are from
  the Markov chain of the number of failed pumps.
time_unit: h
mission: 8760
crews: {fitters: 1}
components:
  Pump:
    count: 4
    life: {exponential: {rate: 1e-4}}
    repair: {exponential: {rate: 0.1}}
    crew: fitters
structure:
  standby: {of: [Pump]}
expected:
  unreliability: 8.71255e-10
  mean_unavailability: 9.94436e-13
