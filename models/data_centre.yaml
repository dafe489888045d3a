simcore: 1
name: Data centre
description: >-
  A generator starts when the mains fail, and hands back when they return. Behind them, one of two
  UPS modules and three of four chillers must work. The figures are invented.
time_unit: h
mission: 8760

components:
  Mains:
    life: {exponential: {mean: 2000}}
    repair: {exponential: {mean: 0.5}}
  Generator:
    life: {exponential: {mean: 1100}}
    repair: {exponential: {mean: 24}}
  UPS:
    count: 2
    life: {exponential: {mean: 20000}}
    repair: {exponential: {mean: 12}}
  Chiller:
    count: 4
    life: {exponential: {mean: 10000}}
    repair: {exponential: {mean: 8}}

blocks:
  # Without revert, the generator would run on until it failed.
  Supply: {standby: {of: [Mains, Generator], switch_success: 0.9906, revert: true}}
  Conditioning: {parallel: [UPS]}
  Cooling: {k_of_n: {need: 3, of: [Chiller]}}

structure:
  series: [Supply, Conditioning, Cooling]

# From the supply's Markov chain of five states, and the two-state formula for the other units.
expected:
  mean_unavailability: 6.644095e-6
