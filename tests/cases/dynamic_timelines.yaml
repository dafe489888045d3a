# Timelines for inspections, dynamic fault trees and common causes, written as in timelines.yaml.

- name: rule 11, a failure is hidden until the next inspection, which renews nothing
  model:
    mission: 130
    components: {A: {life: {fixed: 70}, repair: 10, inspection: {every: 50}}}
    structure: A
  timeline:
    50: [A inspected]
    70: [A failed, system down]
    100: [A inspected, A failure found]
    110: [A repaired, system up]

- name: rule 11, the delay and the call for a crew follow the end of the inspection
  model:
    mission: 60
    crews: {fitters: 1}
    components:
      A: {life: {fixed: 10}, repair: 10, logistic_delay: 3, crew: fitters, inspection: {every: 100, first: 40, duration: 5}}
    structure: A
  timeline:
    10: [A failed, system down]
    40: [A inspection started]
    45: [A inspected, A failure found]
    48: [A delay ended, A repair started]
    58: [A repaired, system up]

- name: a component does not age under inspection, and the stop is no failure
  model:
    mission: 90
    components: {A: {life: {fixed: 70}, inspection: {every: 50, duration: 5}}}
    structure: A
  timeline:
    50: [A inspection started, system down]
    55: [A inspected, system up]
    75: [A failed, system down]
  expect: {failures: 1, mttf: 75, mdt: 15, mean_unavailability: 0.222222222}

- name: a failure comes before an inspection at one instant, and a known one is not inspected
  model:
    mission: 150
    components: {A: {life: {fixed: 50}, repair: 60, inspection: {every: 50}}}
    structure: A
  timeline:
    50: [A failed, system down, A inspected, A failure found]
    110: [A repaired, system up]
    150: [A inspected]

- name: an inspection that falls on another is skipped
  model:
    mission: 30
    components: {A: {life: {fixed: 99}, inspection: {every: 10, duration: 15}}}
    structure: A
  timeline:
    10: [A inspection started, system down]
    25: [A inspected, system up]
    30: [A inspection started, system down]

- name: rule 13, a failure that outlasts a planned stop counts from the stop's end
  model:
    mission: 90
    components:
      A: {life: {fixed: 100}, inspection: {every: 50, duration: 10}}
      B: {life: {fixed: 55}, repair: 30}
    structure: {series: [A, B]}
  timeline:
    50: [A inspection started, system down]
    55: [B failed]
    60: [A inspected, stop became failure]
    85: [B repaired, system up]
  expect: {failures: 1, mttf: 60, mdt: 25, component_criticality: [0, 1]}

- name: rule 13, a failure that is repaired within a planned stop is none of the system's
  model:
    mission: 90
    components:
      A: {life: {fixed: 100}, inspection: {every: 50, duration: 10}}
      B: {life: {fixed: 55}, repair: 2}
    structure: {series: [A, B]}
  timeline:
    50: [A inspection started, system down]
    55: [B failed]
    57: [B repaired]
    60: [A inspected, system up]
  expect: {failures: 0}

- name: a standby group switches over for an inspection only if it takes time
  model:
    mission: 90
    components:
      A: {life: {fixed: 100}, inspection: {every: 50, duration: 10}}
      B: {life: {fixed: 100}, inspection: {every: 70}}
    structure: {standby: {of: [A, B]}}
  timeline:
    50: [A inspection started, B switched in]
    60: [A inspected]
    70: [B inspected]

- name: rule 5, a demand reveals a waiting unit's hidden failure and passes on
  model:
    mission: 55
    components:
      A: {life: {fixed: 40}}
      B: {life: {fixed: 20}, repair: 10, inspection: {every: 100}}
      C: {life: {fixed: 100}}
    structure: {standby: {of: [A, B, C], dormancy: 1}}
  timeline:
    20: [B failed]
    40: [A failed, B failure found, C switched in]
    50: [B repaired]

- name: a running unit's repair waits for the inspection, whatever demands follow
  model:
    mission: 110
    components:
      A: {life: {fixed: 40}, repair: 10, inspection: {every: 100}}
      B: {life: {fixed: 20}}
    structure: {standby: {of: [A, B]}}
  timeline:
    40: [A failed, B switched in]
    60: [B failed, system down]
    100: [A inspected, A failure found]
    110: [A repaired, system up]

- name: a component that is failed at the start is repaired like any other
  model:
    mission: 60
    components: {A: {life: {fixed: 45}, repair: 10, failed_at_start: 1}}
    structure: A
  timeline:
    0: [A failed, system down]
    10: [A repaired, system up]
    55: [A failed, system down]

- name: priority_and reads the order of the present failures
  model:
    mission: 100
    components: {A: {life: {fixed: 30}, repair: 45}, B: {life: {fixed: 20}, repair: 25}}
    fault_tree: {top: T, gates: {T: {priority_and: [A, B]}}}
  timeline:
    20: [B failed]
    30: [A failed]
    45: [B repaired]
    65: [B failed, system down]
    75: [A repaired, system up]
    90: [B repaired]

- name: simultaneous failures are in order
  model:
    mission: 20
    components: &tied {U: {count: 2, life: {fixed: 10}}}
    fault_tree: {top: T, gates: {T: {priority_and: [U.2, U.1]}}}
  timeline:
    10: [U.1 failed, U.2 failed, system down]

- name: simultaneous failures are out of order for a strict gate
  model:
    mission: 20
    components: *tied
    fault_tree: {top: T, gates: {T: {priority_and: {of: [U], strict: true}}}}
  timeline:
    10: [U.1 failed, U.2 failed]

- name: a strict priority_or is failed between two events that tie
  model:
    mission: 20
    components: *tied
    fault_tree: {top: T, gates: {T: {priority_or: {of: [U], strict: true}}}}
  timeline:
    10: [U.1 failed, system down, U.2 failed, system up]

- name: priority_or is settled each time its first input fails
  model:
    mission: 90
    components: {A: {life: {fixed: 30}, repair: 20}, B: {life: {fixed: 25}, repair: 10}}
    fault_tree: {top: T, gates: {T: {priority_or: [A, B]}}}
  timeline:
    25: [B failed]
    30: [A failed]
    35: [B repaired]
    50: [A repaired]
    60: [B failed]
    70: [B repaired]
    80: [A failed, system down]

- name: a spare ages at its dormancy, and the gate keeps it after a repair
  model:
    mission: 75
    components: {A: {life: {fixed: 20}, repair: 10, dormancy: 0}, S: {life: {fixed: 40}, dormancy: 0.5}}
    fault_tree: {top: T, gates: {T: {spare_gate: [A, S]}}}
  timeline:
    20: [A failed]
    30: [A repaired]
    50: [S failed]
    70: [A failed, system down]

- name: a shared spare goes to the first to claim it, and a failed gate takes a repaired input
  model:
    mission: 45
    components: {A: {life: {fixed: 10}}, B: {life: {fixed: 20}, repair: 25}, S: {life: {fixed: 99}}}
    fault_tree: {top: T, gates: {T: {or: [{spare_gate: [B, S]}, {spare_gate: [A, S]}]}}}
  timeline:
    10: [A failed]
    20: [B failed, system down]
    45: [B repaired, system up]

- name: nothing under a nested spare gate is in use until the outer gate claims it
  model:
    mission: 99
    components: {A: {life: {fixed: 30}}, B: {life: {fixed: 5}, dormancy: 0.5}, C: {life: {fixed: 20}, dormancy: 0}}
    fault_tree: {top: T, gates: {T: {spare_gate: [A, {spare_gate: [B, C]}]}}}
  timeline:
    10: [B failed]
    30: [A failed]
    50: [C failed, system down]

- name: a spare that the top also reaches is in use from the start, and the rest of its train is not
  model:
    mission: 99
    components: {A: {life: {fixed: 30}}, B: {life: {fixed: 20}, dormancy: 0}, C: {life: {fixed: 5}, dormancy: 0}}
    fault_tree: {top: T, gates: {T: {and: [B, {spare_gate: [A, {and: [B, C]}]}]}}}
  timeline:
    20: [B failed]
    30: [A failed]
    35: [C failed, system down]

- name: a spare that the top also reaches stays in use when its gate lets it go
  model:
    mission: 50
    components: {A: {life: {fixed: 10}, repair: 5, dormancy: 0}, B: {life: {fixed: 20}, repair: 2, dormancy: 0}}
    fault_tree: {top: T, gates: {T: {and: [A, {spare_gate: [A, B]}]}}}
  timeline:
    10: [A failed]
    15: [A repaired]
    25: [A failed]
    30: [A repaired, B failed]
    32: [B repaired]
    40: [A failed]
    45: [A repaired]

- name: dependents fail in the order listed, each time, and are repaired on their own
  model:
    mission: 50
    components: {A: &slow {life: {fixed: 99}, repair: 5}, B: *slow, Power: {life: {fixed: 20}, repair: 10}}
    fault_tree:
      top: T
      gates: {T: {priority_and: {of: [B, A], strict: true}}}
      dependencies: [{trigger: Power, fails: [B, A]}]
  timeline:
    20: [Power failed, B failed, A failed, system down]
    25: [A repaired, system up, B repaired]
    30: [Power repaired]
    50: [Power failed, B failed, A failed, system down]
  expect: {component_criticality: [0, 0, 1]}

- name: a component does not age while its failure would break a sequence
  model:
    mission: 99
    components: &two {A: {life: {fixed: 30}, repair: 15}, B: {life: {fixed: 20}}}
    fault_tree: {top: T, gates: {T: {and: [A, B]}}, sequences: [[A, B]]}
  timeline:
    30: [A failed]
    45: [A repaired]
    75: [A failed]
    80: [B failed, system down]
    90: [A repaired, system up]

- name: an exclusion stops the other's ageing, and no dependency fails it
  model:
    mission: 99
    components: *two
    fault_tree: {top: A, exclusions: [[A, B]], dependencies: [{trigger: B, fails: A}]}
  timeline:
    20: [B failed]

- name: a dependent that a sequence holds back fails once the sequence allows
  model:
    mission: 50
    components: &struck {A: {life: {fixed: 30}}, B: {life: {fixed: 99}}, Shock: {life: {fixed: 10}, repair: 15}}
    fault_tree:
      top: T
      gates: {T: {priority_and: {of: [A, B], strict: true}}}
      sequences: [[A, B]]
      dependencies: [{trigger: Shock, fails: B}]
  timeline:
    10: [Shock failed]
    25: [Shock repaired]
    30: [A failed, B failed, system down]
    35: [Shock failed]
    50: [Shock repaired]
  expect: {component_criticality: [1, 0, 0]}

- name: a dependent that an exclusion holds back fails at the repair that frees it
  model:
    mission: 32
    components: *struck
    fault_tree: {top: B, exclusions: [[Shock, B]], dependencies: [{trigger: Shock, fails: B}]}
  timeline:
    10: [Shock failed]
    25: [Shock repaired, B failed, system down]
    30: [A failed]
  expect: {component_criticality: [0, 0, 0]}

- name: a cause that splits the hazard fails waiting members too
  model:
    mission: 99
    components: *tied
    structure: {standby: {of: [U]}}
    common_causes: {Both: {of: [U], beta: 1}}
  timeline:
    10: ["Both[U.1, U.2] failed", U.1 failed, U.2 failed, system down]
  expect: {component_criticality: [0, 0, 1]}

- name: a cause that splits the probability is an event of its own
  model:
    mission: 20
    components: {U: {count: 2, life: {fixed: 10}, repair: 5}}
    structure: {parallel: [U]}
    common_causes: {Both: {of: [U], beta: 1, split: probability}}
  timeline:
    10: ["Both[U.1, U.2] failed", system down]
    15: ["Both[U.1, U.2] repaired", system up]
  expect: {component_failures: [0, 0, 1]}
