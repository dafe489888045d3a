# The common causes of format 1. Later versions must go on reading this file: never edit it.
simcore: 1
mission: 1000
components:
  Pump: {count: 2, life: {exponential: {rate: 2e-4}}}
  Fan: {count: 3, life: {exponential: {rate: 1e-4}}}
  Valve: {count: 2, life: {exponential: {rate: 3e-4}}}
structure:
  parallel: [Pump, Fan, Valve]
common_causes:
  Intake: {of: [Pump], beta: 0.1}
  Dust: {of: [Fan], mgl: [0.1, 0.3]}
  Batch: {of: [Valve], alpha: [0.95, 0.05], split: probability}
