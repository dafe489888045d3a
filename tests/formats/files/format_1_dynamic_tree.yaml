# The dynamic gates of format 1. Later versions must go on reading this file: never edit it.
simcore: 1
mission: 1000
components:
  Main: {life: {exponential: {rate: 1e-3}}}
  Spare: {life: {exponential: {rate: 1e-3}}, dormancy: 0.25}
  Supply: {life: {exponential: {rate: 2e-4}}, failed_at_start: 0.01}
  Seal: {count: 2, life: {exponential: {rate: 3e-4}}}
  Switch: {count: 2, life: {exponential: {rate: 4e-4}}}
fault_tree:
  top: Top
  gates:
    Top: {or: [No processor, Leak, Stuck]}
    No processor: {spare_gate: [Main, Spare]}
    Leak: {priority_and: {of: [Seal.1, Seal.2], strict: true}}
    Stuck: {priority_or: [Switch.1, Switch.2]}
  dependencies:
    - {trigger: Supply, fails: [Main, Spare], probability: 0.5}
  sequences: [[Seal.1, Seal.2]]
  exclusions: [[Switch.1, Switch.2]]
