# A timeline for each rule and corner of maintenance, in the form of timelines.yaml.

- name: rule 9, a repair removes half of the whole age
  model:
    mission: 215
    components: {A: {life: {fixed: 100}, repair: 5, restoration: 0.5}}
    structure: A
  timeline:
    100: [A failed, system down]
    105: [A repaired, system up]
    155: [A failed, system down]
    160: [A repaired, system up]
    210: [A failed, system down]
    215: [A repaired, system up]

- name: rule 9, a repair removes half of the last run
  model:
    mission: 185
    components: {A: {life: {fixed: 100}, repair: 5, restoration: {last_run: 0.5}}}
    structure: A
  timeline:
    100: [A failed, system down]
    105: [A repaired, system up]
    155: [A failed, system down]
    160: [A repaired, system up]
    185: [A failed, system down]

- name: an age that the law cannot pass fails at once
  model:
    mission: 20
    components: {A: {life: {fixed: 10}, repair: 6, restoration: 0}}
    structure: A
  timeline:
    10: [A failed, system down]
    16: [A repaired, system up, A failed, system down]

- name: preventive work after an imperfect repair makes it new
  model:
    mission: 230
    components: {A: {life: {fixed: 100}, repair: 5, restoration: 0.5, preventive: {every: 130}}}
    structure: A
  timeline:
    100: [A failed, system down]
    105: [A repaired, system up]
    130: [A preventive due, A renewed]
    230: [A failed, system down]

- name: rule 10, the age counts from the end of the last renewal
  model:
    mission: 125
    components: {A: {life: {fixed: 100}, preventive: {age: 60, duration: 2}}}
    structure: A
  timeline:
    60: [A preventive due, A preventive started, system down]
    62: [A renewed, system up]
    122: [A preventive due, A preventive started, system down]
    124: [A renewed, system up]
  expect: {failures: 0}

- name: a life that ends exactly at the age is a failure
  model:
    mission: 65
    components: {A: {life: {fixed: 60}, repair: 1, preventive: {age: 60}}}
    structure: A
  timeline:
    60: [A failed, system down]
    61: [A repaired, system up]

- name: a waiting spare gains age at its dormancy, and is renewed where it stands
  model:
    mission: 90
    components:
      A: {life: {fixed: 100}}
      B: {life: {fixed: 100}, preventive: {age: 30, duration: 5}}
    structure: {standby: {of: [A, B], dormancy: 0.5}}
  timeline:
    60: [B preventive due, B preventive started]
    65: [B renewed]

- name: a group switches over for preventive work, and the unit then waits
  model:
    mission: 100
    components:
      A: {life: {fixed: 100}, preventive: {age: 30, duration: 5}}
      B: {life: {fixed: 100}}
    structure: {standby: {of: [A, B]}}
  timeline:
    30: [A preventive due, A preventive started, B switched in]
    35: [A renewed]

- name: a component runs on until the crew is there, even for work that takes no time
  model:
    mission: 70
    crews: {fitters: 1}
    components:
      A: {life: {fixed: 40}, repair: 20, crew: fitters}
      B: {life: {fixed: 100}, preventive: {age: 50}, crew: fitters}
    structure: {parallel: [A, B]}
  timeline:
    40: [A failed, A repair started]
    50: [B preventive due]
    60: [A repaired, B renewed]
  expect: {crew_wait: [5]}

- name: a failure drops queued preventive work, and queues afresh
  model:
    mission: 75
    crews: {fitters: 1}
    components:
      A: {life: {fixed: 40}, repair: 20, crew: fitters}
      B: {life: {fixed: 55}, repair: 5, preventive: {age: 45}, crew: fitters, costs: {repair: 7, preventive: 1}}
      C: {life: {fixed: 50}, repair: 5, crew: fitters}
    structure: {parallel: [A, B, C]}
  timeline:
    40: [A failed, A repair started]
    45: [B preventive due]
    50: [C failed]
    55: [B failed, system down]
    60: [A repaired, C repair started, system up]
    65: [C repaired, B repair started]
    70: [B repaired]
  expect: {cost: 7, downtime_by_cause: [0, 5, 0, 0, 0, 0, 0]}

- name: the repair keeps the dropped job's place in line for a part
  model:
    mission: 80
    spares: {seals: {stock: 0, lead_time: 30}}
    components: {A: {life: {fixed: 50}, repair: 5, preventive: {age: 40}, spare: seals}}
    structure: A
  timeline:
    40: [A preventive due, A out of stock]
    50: [A failed, system down]
    70: [A spare arrived]
    75: [A repaired, system up]
  expect: {spare_use: [1], spare_wait: [30], downtime_by_cause: [5, 0, 20, 0, 0, 0, 0]}

- name: a date is skipped on a hidden failure, and an inspection while preventive work runs
  model:
    mission: 65
    components:
      A:
        life: {fixed: 25}
        repair: 0
        preventive: {every: 28, duration: 9}
        inspection: {every: 20}
        costs: {inspection: 1}
    structure: A
  timeline:
    20: [A inspected]
    25: [A failed, system down]
    40: [A inspected, A failure found, A repaired, system up]
    56: [A preventive due, A preventive started, system down]
    65: [A renewed, system up]
  expect: {cost: 2, downtime_by_cause: [0, 0, 0, 0, 0, 15, 9]}

- name: a part that arrives at the instant of a failure is on the shelf for it
  model:
    mission: 25
    spares: {seals: {stock: 1, lead_time: 10}}
    components:
      A: {life: {fixed: 10}, repair: 99, spare: seals}
      B: {life: {fixed: 20}, repair: 99, spare: seals}
      C: {life: {fixed: 21}, repair: 99, spare: seals}
    structure: {parallel: [A, B, C]}
  timeline:
    10: [A failed]
    20: [B failed]
    21: [C failed, C out of stock, system down]
  expect: {spare_use: [2], spare_stockouts: [1]}

- name: a lead time of zero on an empty shelf is a stock-out with no wait
  model:
    mission: 15
    downtime_cost: 3
    spares: {seals: {stock: 0, lead_time: 0}}
    components: {A: {life: {fixed: 10}, logistic_delay: 1, repair: 2, spare: seals}}
    structure: A
  timeline:
    10: [A failed, system down]
    11: [A delay ended, A out of stock, A spare arrived, A repair started]
    13: [A repaired, system up]
  expect: {spare_wait: [0], cost: 9, downtime_by_cause: [2, 0, 0, 1, 0, 0, 0]}

- name: down time with a spare that is not switched in is due to switching
  model:
    mission: 150
    components: {U: {count: 2, life: {fixed: 100}, repair: 30}}
    structure: {standby: {of: [U], switch_delay: 2}}
  timeline:
    100: [U.1 failed, U.2 switch started, system down]
    102: [U.2 switched in, system up]
    130: [U.1 repaired]
  expect: {downtime_by_cause: [0, 0, 0, 0, 2, 0, 0]}

- name: preventive work gives no life of its own to a member whose failures are all common
  model:
    mission: 18
    components: {P: {count: 2, life: {fixed: 8}, preventive: {every: 99, first: 5}}}
    common_causes: {Both: {of: [P], beta: 1, split: probability}}
    structure: {parallel: [P]}
  timeline:
    5: [P.1 preventive due, P.1 renewed, P.2 preventive due, P.2 renewed,
        "Both[P.1, P.2] preventive due", "Both[P.1, P.2] renewed"]
    13: ["Both[P.1, P.2] failed", system down]

- name: such a member's age counts towards its preventive work
  model:
    mission: 9
    components: {P: {count: 2, life: {fixed: 20}, age: 3, preventive: {age: 11}}}
    common_causes: {Both: {of: [P], beta: 1, split: probability}}
    structure: {parallel: [P]}
  timeline:
    8: [P.1 preventive due, P.2 preventive due, "Both[P.1, P.2] preventive due",
        P.1 renewed, P.2 renewed, "Both[P.1, P.2] renewed"]
