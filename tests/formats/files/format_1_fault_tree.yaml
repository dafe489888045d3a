# Every gate of format 1. Later versions must go on reading this file: never edit it.
simcore: 1
components:
  A: {failure_probability: 0.1}
  B: {failure_probability: 0.2}
  C: {count: 3, failure_probability: 0.3}
fault_tree:
  top: Top
  gates:
    Top: {or: [Left, {and: [A, {not: B}]}]}
    Left: {xor: [A, Vote]}
    Vote: {at_least: {failed: 2, of: [C]}}
expected: {unreliability: 0.29008}
