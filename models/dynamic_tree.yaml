simcore: 1
name: Warm spare processor behind one power supply
description: >-
  A dynamic fault tree. The spare processor ages at a quarter of the speed until it is claimed,
  and a failure of the supply fails both.
time_unit: h
mission: 1000

components:
  Main: {life: {exponential: {rate: 1e-3}}}
  Spare: {life: {exponential: {rate: 1e-3}}, dormancy: 0.25}
  Supply: {life: {exponential: {rate: 2e-4}}}

fault_tree:
  top: No processor
  gates:
    No processor: {spare_gate: [Main, Spare]}
  dependencies:
    - {trigger: Supply, fails: [Main, Spare]}

# Closed form: 1 - exp(-0.2) * exp(-1) * (1 + (1 - exp(-0.25)) / 0.25).
expected:
  unreliability: 0.4323101
