# A timeline for each rule and corner of docs/reference/rules.md, to be checked on paper.
# Each line is one instant: the time, then its events in order.
# The start of a repair is shown only where the model has crews or logistic delays.

- name: rule 1, everything starts new and working
  model:
    mission: 99
    components: {A: {life: {fixed: 100}}}
    structure: A
  timeline: {}

- name: rule 2, a delay, a repair, and a new life
  model:
    mission: 220
    components: {A: {life: {fixed: 100}, logistic_delay: 5, repair: 10}}
    structure: A
  timeline:
    100: [A failed, system down]
    105: [A delay ended, A repair started]
    115: [A repaired, system up]
    215: [A failed, system down]
    220: [A delay ended, A repair started]

- name: rule 2, without repair a failure is final
  model:
    mission: 1000
    components: {A: {life: {fixed: 100}}}
    structure: A
  timeline:
    100: [A failed, system down]

- name: rule 2, priority first, then arrival, and no job is interrupted
  model:
    mission: 150
    crews: {fitters: 1}
    components:
      A: {life: {fixed: 100}, repair: 10, crew: fitters}
      B: {life: {fixed: 102}, repair: 10, crew: fitters}
      C: {life: {fixed: 101}, repair: 10, crew: fitters}
      Urgent: {life: {fixed: 103}, repair: 10, crew: fitters, priority: 1}
    structure: {parallel: [A, B, C, Urgent]}
  timeline:
    100: [A failed, A repair started]
    101: [C failed]
    102: [B failed]
    103: [Urgent failed, system down]
    110: [A repaired, Urgent repair started, system up]
    120: [Urgent repaired, C repair started]
    130: [C repaired, B repair started]
    140: [B repaired]

- name: rule 2, a job joins the queue when its delay ends, and a crew of two does two jobs
  model:
    mission: 150
    crews: {fitters: 2}
    components:
      A: {life: {fixed: 100}, logistic_delay: 5, repair: 10, crew: fitters}
      B: {count: 3, life: {fixed: 101}, repair: 10, crew: fitters}
    structure: {series: [A, B]}
  timeline:
    100: [A failed, system down]
    101: [B.1 failed, B.1 repair started, B.2 failed, B.2 repair started, B.3 failed]
    105: [A delay ended]
    111: [B.1 repaired, B.3 repair started, B.2 repaired, A repair started]
    121: [A repaired, B.3 repaired, system up]

- name: rule 3, components age while the system is down
  model:
    mission: 150
    components: &unequal {A: {life: {fixed: 100}, repair: 10}, B: {life: {fixed: 105}, repair: 10}}
    structure: {series: [A, B]}
  timeline:
    100: [A failed, system down]
    105: [B failed]
    110: [A repaired]
    115: [B repaired, system up]

- name: rule 3, or stop and keep their remaining life
  model: {mission: 150, ages_while_system_down: false, components: *unequal, structure: {series: [A, B]}}
  timeline:
    100: [A failed, system down]
    110: [A repaired, system up]
    115: [B failed, system down]
    125: [B repaired, system up]

- name: rule 4, a warm spare keeps its age
  model:
    mission: 200
    components: {U: {count: 2, life: {fixed: 100}}}
    structure: {standby: {of: [U], dormancy: 0.25}}
  timeline:
    100: [U.1 failed, U.2 switched in]
    175: [U.2 failed, system down]

- name: rule 4, a waiting unit fails and is repaired
  model:
    mission: 110
    components: {A: {life: {fixed: 100}}, B: {life: {fixed: 40}, repair: 10}}
    structure: {standby: {of: [A, B], dormancy: 0.5}}
  timeline:
    80: [B failed]
    90: [B repaired]
    100: [A failed, B switched in]

- name: rule 4, the working member of a stopped train ages at dormancy
  model:
    mission: 150
    components: {Pump: {life: {fixed: 100}}, Motor: {life: {fixed: 110}}, Spare: {life: {fixed: 500}}}
    structure: {standby: {of: [{series: [Pump, Motor]}, Spare], dormancy: 0.5}}
  timeline:
    100: [Pump failed, Spare switched in]
    120: [Motor failed]

- name: rule 4, nested factors multiply
  model:
    mission: 50
    components: {A: {count: 2, life: {fixed: 100}}, B: {life: {fixed: 5}}}
    structure: {standby: {of: [A.1, {standby: {of: [A.2, B], dormancy: 0.25}}], dormancy: 0.5}}
  timeline:
    40: [B failed]

- name: rule 4, a shared component ages at its fastest use
  model:
    mission: 50
    components: {A: {count: 2, life: {fixed: 100}}, B: {life: {fixed: 30}}}
    structure: {series: [{standby: {of: [A.1, B]}}, {parallel: [A.2, B]}]}
  timeline:
    30: [B failed]

- name: rule 5, the first waiting unit in the list is switched in
  model:
    mission: 210
    components: {A: {life: {fixed: 100}, repair: 10}, B: {life: {fixed: 100}}, C: {life: {fixed: 100}}}
    structure: {standby: {of: [A, C, B]}}
  timeline:
    100: [A failed, C switched in]
    110: [A repaired]
    200: [C failed, A switched in]

- name: rule 5, the incoming unit ages as a waiting one
  model:
    mission: 200
    components: {U: {count: 2, life: {fixed: 100}}}
    structure: {standby: {of: [U], dormancy: 0.5, switch_delay: 20}}
  timeline:
    100: [U.1 failed, U.2 switch started, system down]
    120: [U.2 switched in, system up]
    160: [U.2 failed, system down]

- name: rule 5, the switch component counts at the start only
  model:
    mission: 150
    components: {U: {count: 2, life: {fixed: 100}}, Relay: {life: {fixed: 105}}}
    structure: {standby: {of: [U], switch: Relay, switch_delay: 10}}
  timeline:
    100: [U.1 failed, U.2 switch started, system down]
    105: [Relay failed]
    110: [U.2 switched in, system up]

- name: rule 5, a failed switch is not retried, with this spare or the next
  model:
    mission: 150
    components: {U: {count: 3, life: {fixed: 100}}, Relay: {life: {fixed: 95}, repair: 10}}
    structure: {standby: {of: [U], switch: Relay}}
  timeline:
    95: [Relay failed]
    100: [U.1 failed, U.2 switch failed, system down]
    105: [Relay repaired]

- name: rule 6, a repaired unit takes an empty position with no switch
  model:
    mission: 240
    components: {U: {count: 2, life: {fixed: 100}, repair: 30}}
    structure: {standby: {of: [U], switch_success: 0, switch_delay: 5}}
  timeline:
    100: [U.1 failed, U.2 switch failed, system down]
    130: [U.1 repaired, system up]
    230: [U.1 failed, U.2 switch failed, system down]

- name: rule 7, ends of work come before failures
  model:
    mission: 115
    components: {A: {life: {fixed: 110}}, B: {life: {fixed: 100}, repair: 10}}
    structure: {parallel: [A, B]}
  timeline:
    100: [B failed]
    110: [B repaired, A failed]

- name: rule 7, failures come in the order of the file
  model:
    mission: 100
    components: {B: {life: {fixed: 100}}, A: {life: {fixed: 100}}}
    structure: {series: [A, B]}
  timeline:
    100: [B failed, system down, A failed]

- name: rule 7, an instant repair is a failure with no down time
  model:
    mission: 150
    components: {A: {life: {fixed: 100}, repair: 0}}
    structure: A
  timeline:
    100: [A failed, system down, A repaired, system up]

- name: rule 8, events at zero and at the mission's end count
  model:
    mission: 10
    components: {A: {life: {fixed: 0}, repair: 10}}
    structure: A
  timeline:
    0: [A failed, system down]
    10: [A repaired, system up, A failed, system down]

- name: repairs and delays end in the order of the file, and switch-overs after them
  model:
    mission: 112
    components:
      U: {count: 2, life: {fixed: 100}}
      A: {life: {fixed: 101}, logistic_delay: 9, repair: 50}
      B: {life: {fixed: 102}, repair: 8}
      C: {life: {fixed: 103}, logistic_delay: 7, repair: 50}
    structure: {parallel: [{standby: {of: [U], switch_delay: 10}}, A, B, C]}
  timeline:
    100: [U.1 failed, U.2 switch started]
    101: [A failed]
    102: [B failed, B repair started]
    103: [C failed, system down]
    110: [A delay ended, A repair started, B repaired, system up, C delay ended, C repair started,
          U.2 switched in]

- name: a repair of no length ends before the next failure, and a delay of none is no event
  model:
    mission: 150
    components: {U: {count: 2, life: {fixed: 100}, logistic_delay: 0, repair: 0}}
    structure: {parallel: [U]}
  timeline:
    100: [U.1 failed, U.1 repair started, U.1 repaired, U.2 failed, U.2 repair started, U.2 repaired]

- name: times that differ only by rounding are one instant
  model:
    mission: 0.3
    components: {A: {life: {fixed: 0.3}}, B: {life: {fixed: 0.1}, repair: 0.2}}
    structure: {parallel: [A, B]}
  timeline:
    0.1: [B failed]
    0.3: [B repaired, A failed]

- name: a crew that comes free does not wait for an urgent job of the same instant
  model:
    mission: 115
    crews: {fitters: 1}
    components:
      U: {count: 2, life: {fixed: 100}, repair: 10, crew: fitters}
      Urgent: {life: {fixed: 105}, logistic_delay: 5, repair: 10, crew: fitters, priority: 1}
    structure: {series: [U, Urgent]}
  timeline:
    100: [U.1 failed, U.1 repair started, system down, U.2 failed]
    105: [Urgent failed]
    110: [U.1 repaired, U.2 repair started, Urgent delay ended]

- name: fixed probabilities are settled before a group switches
  model:
    mission: 10
    components: {Dead: {count: 2, reliability: 0}, A: {life: {fixed: 100}}}
    structure: {standby: {of: [Dead, A], switch_delay: 2}}
  timeline:
    0: [Dead.1 failed, Dead.2 failed, A switch started, system down]
    2: [A switched in, system up]

- name: fixed probabilities are settled before the system is read
  model:
    mission: 10
    components: {Dead: {count: 2, failure_probability: 1}, A: {life: {fixed: 100}}}
    fault_tree: {top: Top, gates: {Top: {xor: [Dead, A]}}}
  timeline:
    0: [Dead.1 failed, Dead.2 failed]

- name: a stopped component with no life left fails when it runs again
  model:
    mission: 150
    ages_while_system_down: false
    components: {U: {count: 2, life: {fixed: 100}, repair: 10}}
    structure: {series: [U]}
  timeline:
    100: [U.1 failed, system down]
    110: [U.1 repaired, system up, U.2 failed, system down]
    120: [U.2 repaired, system up]

- name: a cold spare with no life fails when it is switched in
  model:
    mission: 150
    components: {A: {life: {fixed: 100}}, B: {life: {fixed: 0}}}
    structure: {standby: {of: [A, B]}}
  timeline:
    100: [A failed, B switched in, B failed, system down]

- name: one failure stops several units, and each running one is replaced
  model:
    mission: 150
    components: {Bus: {life: {fixed: 100}}, U: {count: 5, life: {fixed: 500}}}
    structure:
      standby:
        need: 2
        of: [{series: [Bus, U.1]}, {series: [Bus, U.2]}, {series: [Bus, U.3]}, U.4, U.5]
  timeline:
    100: [Bus failed, U.4 switched in, U.5 switched in]

- name: one repair brings back several units, and the first in the list runs
  model:
    mission: 150
    components: {Bus: {life: {fixed: 100}, repair: 10}, A: {life: {fixed: 120}}, B: {life: {fixed: 5}}}
    blocks: {First: {series: [Bus, A]}, Second: {series: [Bus, B]}}
    structure: {standby: {of: [First, Second]}}
  timeline:
    100: [Bus failed, system down]
    110: [Bus repaired, system up]
    130: [A failed, Second switched in]
    135: [B failed, system down]

- name: the incoming unit fails, and the next has a delay of its own
  model:
    mission: 150
    components: {A: {life: {fixed: 100}}, B: {life: {fixed: 104}}, C: {life: {fixed: 500}}}
    structure: {standby: {of: [A, B, C], dormancy: 1, switch_delay: 10}}
  timeline:
    100: [A failed, B switch started, system down]
    104: [B failed, C switch started]
    114: [C switched in, system up]

- name: a unit repaired during a switch-over waits
  model:
    mission: 215
    components: {U: {count: 2, life: {fixed: 100}, repair: 4}}
    structure: {standby: {of: [U], switch_delay: 10}}
  timeline:
    100: [U.1 failed, U.2 switch started, system down]
    104: [U.1 repaired]
    110: [U.2 switched in, system up]
    210: [U.2 failed, U.1 switch started, system down]
    214: [U.2 repaired]

- name: in a group that is short of units, the rest age at full speed
  model:
    mission: 150
    components: {A: {life: {fixed: 100}}, B: {life: {fixed: 120}}}
    structure: {standby: {of: [A, B], need: 2}}
  timeline:
    100: [A failed, system down]
    120: [B failed]

- name: a group inside a waiting train goes on switching
  model:
    mission: 50
    components: {A: {life: {fixed: 100}}, U: {count: 2, life: {fixed: 10}}}
    structure: {standby: {of: [A, {standby: {of: [U]}}], dormancy: 0.5}}
  timeline:
    20: [U.1 failed, U.2 switched in]
    40: [U.2 failed]

- name: the switch component ages as fast as its group
  model:
    mission: 50
    components: {U: {count: 3, life: {fixed: 100}}, Outer: {life: {fixed: 10}}, Inner: {life: {fixed: 10}}}
    structure: {standby: {of: [U.1, {standby: {of: [U.2, U.3], switch: Inner}}], dormancy: 0.5, switch: Outer}}
  timeline:
    10: [Outer failed]
    20: [Inner failed]

- name: a component that nothing uses takes its crew's time
  model:
    mission: 150
    crews: {fitters: 1}
    components:
      A: {life: {fixed: 100}, repair: 10, crew: fitters}
      Unused: {life: {fixed: 95}, repair: 10, crew: fitters}
    structure: A
  timeline:
    95: [Unused failed, Unused repair started]
    100: [A failed, system down]
    105: [Unused repaired, A repair started]
    115: [A repaired, system up]

- name: under xor, a repair brings the system down
  model:
    mission: 150
    components: *unequal
    fault_tree: {top: Top, gates: {Top: {xor: [A, B]}}}
  timeline:
    100: [A failed, system down]
    105: [B failed, system up]
    110: [A repaired, system down]
    115: [B repaired, system up]

- name: under not, the system is down from the start
  model:
    mission: 150
    components: {A: {life: {fixed: 100}, repair: 10}}
    fault_tree: {top: Top, gates: {Top: {not: A}}}
  timeline:
    0: [system down]
    100: [A failed, system up]
    110: [A repaired, system down]
