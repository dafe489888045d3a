simcore: 1
name: Two of three compressors, one crew
description: All three run, two are enough, and the fitters repair one at a time.
time_unit: h
mission: 1000

crews: {fitters: 1}

components:
  Compressor:
    count: 3
    life: {exponential: {mean: 1000}}
    repair: {exponential: {mean: 10}}
    crew: fitters

structure:
  k_of_n: {need: 2, of: [Compressor]}

# From the Markov chain on the number of failed compressors.
expected:
  unreliability: 0.05505545
  mean_unavailability: 0.0005761894
  failures: 0.05764222
  mttf: 17500.00
