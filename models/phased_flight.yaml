simcore: 1
name: A flight in four phases
description: >-
  A twin-engined drone needs both engines to take off, and either afterwards. Its two generators
  share the load, and one alone ages four times as fast. It is landed by hand. The landing
  gear can fail at any time, which shows only then. The figures are invented.
time_unit: h

components:
  Engine: {count: 2, life: {exponential: {mean: 400}}}
  Generator: {count: 2, life: {exponential: {mean: 300}}}
  Autopilot: {life: {exponential: {mean: 5000}}}
  Landing gear: {life: {exponential: {mean: 4000}}}

blocks:
  Power: {load_sharing: {of: [Generator], exponent: 2}}

# The mission is one pass through them: 12 hours.
phases:
  Take-off:
    duration: 0.1
    structure: {series: [Engine, Power]}
    ageing: {Engine: 10}
  Climb:
    duration: 0.5
    structure: &airborne
      series: [{parallel: [Engine]}, Power, Autopilot]
    ageing: {Engine: 3}
  Cruise:
    duration: 11
    structure: *airborne
  Landing:
    duration: 0.4
    structure:
      series: [{parallel: [Engine]}, Power, Landing gear]
    ageing: {Landing gear: 20}

# A product of independent parts, each at the age that it has when it is last needed:
#   engines       exp(-2 / 400) * (1 - (1 - exp(-12.9 / 400))^2)
#   generators    2 exp(-12 * 2 / 300) - exp(-12 * 4 / 300)
#   autopilot     exp(-11.6 / 5000)
#   landing gear  exp(-19.6 / 4000)
expected:
  reliability: 0.9810260
