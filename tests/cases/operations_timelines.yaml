# A timeline for each of rules 20 to 25 and for their corners, in the form of
# production_timelines.yaml. The name of each starts with the number of its corner.
# `causes` is the down time by cause, and leaves out those that have none.

# Shutdowns

- name: rule 20, a stopped component does not age, and the outage is planned
  model:
    mission: 30
    components: {A: {life: {fixed: 15}, repair: 2}}
    structure: A
    shutdowns: {S: {first: 10, duration: 4}}
  timeline:
    10: [S shutdown started, system down]
    14: [S shutdown ended, system up]
    19: [A failed, system down]
    21: [A repaired, system up]
  causes: {shutdown: 4, repair: 2}
  expect: {failures: 1, mdt: 2}

- name: 20.1, shutdowns overlap, and each is charged and renews
  model:
    mission: 31
    components: {A: {life: {fixed: 12}}}
    structure: A
    shutdowns:
      S: {first: 10, duration: 5, renews: true, cost: 100}
      T: {first: 12, duration: 6, renews: true, cost: 30}
  timeline:
    10: [S shutdown started, system down]
    12: [T shutdown started]
    15: [S shutdown ended, A renewed]
    18: [T shutdown ended, A renewed, system up]
    30: [A failed, system down]
  causes: {shutdown: 8, repair: 1}
  expect: {cost_by_kind: [0, 0, 0, 0, 130], component_cost: [0], failures: 1}

- name: 20.2, a date that falls while the same shutdown lasts is skipped
  model:
    mission: 35
    components: {A: {life: {fixed: 99}}}
    structure: A
    shutdowns: {S: {every: 10, duration: {empirical: [12, 12]}, cost: 5}}
  timeline:
    10: [S shutdown started, system down]
    22: [S shutdown ended, system up]
    30: [S shutdown started, system down]
  expect: {cost: 10, failures: 0}

- name: 20.3, a shutdown of no time is charged, releases repairs and renews
  model:
    mission: 19
    components:
      A: {life: {fixed: 12}}
      B: {life: {fixed: 8}, repair: 3, repair_at: S}
    structure: {parallel: [A, B]}
    shutdowns: {S: {every: 10, duration: 0, renews: true, cost: 7}}
  timeline:
    8: [B failed]
    10: [S shutdown started, B repair started, S shutdown ended, A renewed]
    13: [B repaired]
  expect: {cost: 7, mean_availability: 1}

- name: 20.3, so an outage that its renewal begins is not planned
  model:
    mission: 9
    components: {A: {life: {fixed: 5}, inspection: {every: 99}}}
    fault_tree: {top: Top, gates: {Top: {not: A}}}
    shutdowns: {S: {first: 7, duration: 0, renews: true}}
  timeline:
    0: [system down]
    5: [A failed, system up]
    7: [S shutdown started, S shutdown ended, A renewed, system down]
  expect: {failures: 2}

- name: 20.4, preventive work falls due in a shutdown and outlasts it
  model:
    mission: 20
    components: {A: {life: {fixed: 99}, preventive: {every: 12, duration: 5}}}
    structure: A
    shutdowns: {S: {first: 10, duration: 4}}
  timeline:
    10: [S shutdown started, system down]
    12: [A preventive due, A preventive started]
    14: [S shutdown ended]
    17: [A renewed, system up]
  causes: {shutdown: 4, planned: 3}
  expect: {failures: 0}

- name: 20.4, inspections and checks are made in a shutdown
  model:
    mission: 20
    components:
      A: {life: {fixed: 9}, repair: 1, inspection: {every: 11}}
      B: {life: {fixed: 13}, preventive: {check_every: 13, warning: 3}}
    structure: {parallel: [A, B]}
    shutdowns: {S: {first: 10, duration: 4}}
  timeline:
    9: [A failed]
    10: [S shutdown started, system down]
    11: [A inspected, A failure found]
    12: [A repaired]
    13: [B warning found, B preventive due, B renewed]
    14: [S shutdown ended, system up]

- name: 20.5, a repair ends in a shutdown
  model:
    mission: 20
    components: {A: {life: {fixed: 8}, repair: 4}}
    structure: A
    shutdowns: {S: {first: 10, duration: 5}}
  timeline:
    8: [A failed, system down]
    10: [S shutdown started]
    12: [A repaired]
    15: [S shutdown ended, system up]
  causes: {repair: 2, shutdown: 5}
  expect: {component_unavailability: [0.35], failures: 1}

- name: 20.6, a repair outlasts a shutdown
  model:
    mission: 20
    components:
      A: {life: {fixed: 8}, repair: 9}
      B: {life: {fixed: 9}, repair: 9}
      C: {life: {fixed: 99}}
    structure: {parallel: [A, B, C]}
    shutdowns: {S: {first: 10, duration: 5}}
  timeline:
    8: [A failed]
    9: [B failed]
    10: [S shutdown started, system down]
    15: [S shutdown ended, system up]
    17: [A repaired]
    18: [B repaired]
  expect: {failures: 0}

- name: 20.6, if the system is still down at the end, it has failed
  model:
    mission: 20
    components:
      A: {life: {fixed: 99}}
      B: {life: {fixed: 12}, repair: 6}
    structure: {series: [A, B]}
    shutdowns: {S: {first: 10, duration: 5, of: A}}
  timeline:
    10: [S shutdown started, system down]
    12: [B failed]
    15: [S shutdown ended, stop became failure]
    18: [B repaired, system up]
  expect: {failures: 1, mdt: 3, component_outage_time: [0, 3]}

- name: 20.7, the unit that was running goes on after a shutdown of its whole group
  model:
    mission: 21
    components: &pair
      A: {life: {fixed: 5}, repair: 2}
      B: {life: {fixed: 11}}
    structure: {standby: {of: [A, B]}}
    shutdowns: &at_ten {S: {first: 10, duration: 4}}
  timeline:
    5: [A failed, B switched in]
    7: [A repaired]
    10: [S shutdown started, system down]
    14: [S shutdown ended, system up]
    20: [B failed, A switched in]

- name: 20.7, so does one that was incoming, with no switch
  model:
    mission: 26
    components: *pair
    structure: {standby: {of: [A, B], switch_delay: 20}}
    shutdowns: *at_ten
  timeline:
    5: [A failed, B switch started, system down]
    7: [A repaired]
    10: [S shutdown started]
    14: [S shutdown ended, system up]
    25: [B failed, A switch started, system down]

- name: 20.7, in a group that reverts, the order of the list holds
  model:
    mission: 20
    components:
      A: {life: {fixed: 5}, repair: 7}
      B: {life: {fixed: 6}}
    structure: {standby: {of: [A, B], revert: true}}
    shutdowns: *at_ten
  timeline:
    5: [A failed, B switched in]
    10: [S shutdown started, system down]
    12: [A repaired]
    14: [S shutdown ended, system up]
    19: [A failed, B switched in]
    20: [B failed, system down]

- name: 20.7, no demand reveals a hidden failure in a shutdown, but a later one does
  model:
    mission: 22
    components:
      A: {life: {fixed: 15}}
      B: {life: {fixed: 4}, repair: 2, inspection: {every: 99}}
    structure: {standby: {of: [A, B], dormancy: 1}}
    shutdowns: *at_ten
  timeline:
    4: [B failed]
    10: [S shutdown started, system down]
    14: [S shutdown ended, system up]
    19: [A failed, B failure found, system down]
    21: [B repaired, system up]

- name: 20.7, a unit that an earlier shutdown has replaced has no claim
  model:
    mission: 20
    components: {A: {life: {fixed: 99}}, B: {life: {fixed: 6}}}
    structure: {standby: {of: [A, B]}}
    shutdowns: {T: {first: 8, duration: 4, of: A}, S: {first: 10, duration: 4}}
  timeline:
    8: [T shutdown started, B switched in]
    10: [S shutdown started, system down]
    12: [T shutdown ended]
    14: [S shutdown ended, system up]
    18: [B failed, A switched in]

- name: 20.7, a unit that rides through the start keeps its position too
  model:
    mission: 21
    components: *pair
    blocks: {UPS: {ride_through: {of: B, time: 1}}}
    structure: {standby: {of: [A, UPS]}}
    shutdowns: *at_ten
  timeline:
    5: [A failed, UPS switched in]
    7: [A repaired]
    10: [S shutdown started, UPS on reserve]
    11: [UPS reserve empty, system down]
    14: [S shutdown ended, system up]
    20: [B failed, UPS on reserve]
    21: [UPS reserve empty, A switched in]

- name: 20.8, a shutdown stops the running unit and not its spare
  model:
    mission: 20
    components: {A: {life: {fixed: 99}}, B: {life: {fixed: 8}}}
    structure: {standby: {of: [A, B]}}
    shutdowns: {S: {first: 10, duration: 4, of: A}}
  timeline:
    10: [S shutdown started, B switched in]
    14: [S shutdown ended]
    18: [B failed, A switched in]

- name: 20.9, renewal needs no crew or part, and leaves a known failure alone
  model:
    mission: 20
    crews: {fitter: 1}
    spares: {shelf: {stock: 0, lead_time: 50}}
    components:
      Known: {life: {fixed: 9}, repair: 8, crew: fitter}
      Hidden:
        {life: {fixed: 7}, repair: 1, inspection: {every: 99}, crew: fitter, spare: shelf,
         costs: {repair: 5}}
      Working: {life: {fixed: 11}}
      Settled: {reliability: 0}
    structure: {parallel: [Known, Hidden, Working, Settled]}
    shutdowns: &renewing {S: {first: 10, duration: 4, renews: true}}
  timeline:
    0: [Settled failed]
    7: [Hidden failed]
    9: [Known failed, Known repair started]
    10: [S shutdown started, system down]
    14: [S shutdown ended, Hidden renewed, Working renewed, system up]
    17: [Known repaired]
  expect: {cost: 0, spare_stockouts: [0]}

- name: 20.9, an inspection and preventive work go on after a renewal
  model:
    mission: 20
    components:
      A: {life: {fixed: 9}, repair: 1, inspection: {every: 13, duration: 3}}
      B: {life: {fixed: 99}, preventive: {every: 12, duration: 5}}
    structure: {parallel: [A, B]}
    shutdowns: *renewing
  timeline:
    9: [A failed]
    10: [S shutdown started, system down]
    12: [B preventive due, B preventive started]
    13: [A inspection started]
    14: [S shutdown ended, A renewed]
    16: [A inspected, system up]
    17: [B renewed]

- name: 20.10, a held repair waits for its delay and its part meanwhile
  model:
    mission: 17
    spares: {shelf: {stock: 0, lead_time: 3}}
    components:
      A: {life: {fixed: 4}, logistic_delay: 1, spare: shelf, repair: 2, repair_at: S}
    structure: A
    shutdowns: *at_ten
  timeline:
    4: [A failed, system down]
    5: [A delay ended, A out of stock]
    8: [A spare arrived]
    10: [S shutdown started, A repair started]
    12: [A repaired]
    14: [S shutdown ended, system up]
  causes: {logistics: 1, spare: 3, shutdown: 6}

- name: 20.10, it is held no more, even if the part comes after the end
  model:
    mission: 20
    spares: {shelf: {stock: 0, lead_time: 12}}
    components: {A: {life: {fixed: 4}, spare: shelf, repair: 2, repair_at: S}}
    structure: A
    shutdowns: *at_ten
  timeline:
    4: [A failed, A out of stock, system down]
    10: [S shutdown started]
    14: [S shutdown ended]
    16: [A spare arrived, A repair started]
    18: [A repaired, system up]
  causes: {spare: 8, shutdown: 4, repair: 2}

- name: 20.10, repairs are released in the order of the components
  model:
    mission: 16
    crews: {fitter: 1}
    components:
      A: {life: {fixed: 6}, repair: 1, repair_at: S, crew: fitter}
      B: {life: {fixed: 4}, repair: 1, repair_at: S, crew: fitter}
    structure: {parallel: [A, B]}
    shutdowns: *at_ten
  timeline:
    4: [B failed]
    6: [A failed, system down]
    10: [S shutdown started, A repair started]
    11: [A repaired, B repair started]
    12: [B repaired]
    14: [S shutdown ended, system up]
  expect: {crew_wait: [0.5]}

- name: 20.10, a mode keeps its output while its repair is held
  model:
    mission: 16
    components:
      A: {capacity: 100, modes: {leak: {life: {fixed: 4}, output: 0.6, repair: 2, repair_at: S}}}
    structure: A
    shutdowns: *at_ten
  timeline:
    4: [A/leak failed, system down]
    10: [S shutdown started, A/leak repair started]
    12: [A/leak repaired]
    14: [S shutdown ended, system up]
  output: {4: 60, 9: 60, 10: 0, 12: 0, 14: 100}
  expect: {lost_production: 640}

- name: 20.11, a hidden failure is repaired if the shutdown finds it, and otherwise waits again
  model:
    mission: 25
    components:
      A: {life: {fixed: 8}, repair: 20, repair_at: S, inspection: {every: 99, first: 12}}
      B: {life: {fixed: 9}, repair: 1, repair_at: S, inspection: {every: 99, first: 16}}
      C: {life: {fixed: 99}}
    structure: {parallel: [A, B, C]}
    shutdowns: {S: {every: 10, duration: 4, of: [A, B]}}
  timeline:
    8: [A failed]
    9: [B failed]
    10: [S shutdown started]
    12: [A inspected, A failure found, A repair started]
    14: [S shutdown ended]
    16: [B inspected, B failure found]
    20: [S shutdown started, B repair started]
    21: [B repaired]
    24: [S shutdown ended]

- name: 20.12, a warm-up holds a shutdown, and another spans time zero
  model:
    mission: 8
    warm_up: 15
    components: {A: {life: {fixed: 99}}}
    structure: A
    shutdowns: {S: {every: 10, duration: 2, cost: 5}}
  timeline:
    -10: [S shutdown started, system down]
    -8: [S shutdown ended, system up]
    0: [S shutdown started, system down]
    2: [S shutdown ended, system up]
  causes: {shutdown: 2}
  expect: {cost: 0, failures: 0, mean_availability: 0.75}

- name: 20.13, a common cause does not strike a stopped member
  model:
    mission: 20
    components: &twins {P: {count: 2, life: {fixed: 12}}}
    common_causes: &all_common {Both: {of: [P], beta: 1}}
    structure: {parallel: [P]}
    shutdowns: {S: {first: 10, duration: 4, of: P.1}}
  timeline:
    10: [S shutdown started]
    12: ["Both[P.1, P.2] failed", P.2 failed, system down]
    14: [S shutdown ended, system up]

- name: 20.13, one whose members are all stopped does not age
  model:
    {mission: 20, components: *twins, common_causes: *all_common, structure: {parallel: [P]},
     shutdowns: *at_ten}
  timeline:
    10: [S shutdown started, system down]
    14: [S shutdown ended, system up]
    16: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]

- name: 20.13, and it is renewed with them
  model:
    {mission: 30, components: *twins, common_causes: *all_common, structure: {parallel: [P]},
     shutdowns: *renewing}
  timeline:
    10: [S shutdown started, system down]
    14: [S shutdown ended, P.1 renewed, P.2 renewed, "Both[P.1, P.2] renewed", system up]
    26: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]

- name: 20.13, so it strikes again at members that only the shutdown makes good
  model:
    mission: 20
    components: {P: {count: 2, life: {fixed: 5}, inspection: {every: 99}}}
    common_causes: *all_common
    structure: {parallel: [P]}
    shutdowns: *renewing
  timeline:
    5: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]
    10: [S shutdown started]
    14: [S shutdown ended, P.1 renewed, P.2 renewed, "Both[P.1, P.2] renewed", system up]
    19: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]

- name: 20.14, all modes stop, and the component passes nothing
  model:
    mission: 20
    components:
      A:
        capacity: 100
        modes: {leak: {life: {fixed: 4}, output: 0.5}, crack: {life: {fixed: 12}}}
    structure: A
    shutdowns: *at_ten
  timeline:
    4: [A/leak failed, system down]
    10: [S shutdown started]
    14: [S shutdown ended]
    16: [A/crack failed]
  output: {4: 50, 10: 0, 14: 50, 16: 0}
  # The leak loses 50 for 8 h, the crack 100 for 4 h, and they share the shutdown's 400.
  expect: {mode_lost_production: [600, 600]}

- name: 20.15, the cause is the shutdown, whatever else a stopped component waits for
  model:
    mission: 20
    components: {A: {life: {fixed: 8}, logistic_delay: 8, repair: 1}}
    structure: A
    shutdowns: *at_ten
  timeline:
    8: [A failed, system down]
    10: [S shutdown started]
    14: [S shutdown ended]
    16: [A delay ended, A repair started]
    17: [A repaired, system up]
  causes: {logistics: 4, shutdown: 4, repair: 1}

- name: 20.15, and of a repair that waits only for its shutdown
  model:
    mission: 16
    components: {A: {life: {fixed: 7}, repair: 2, repair_at: S}, B: {life: {fixed: 99}}}
    structure: A
    shutdowns: {S: {first: 10, duration: 4, of: B}}
  timeline:
    7: [A failed, system down]
    10: [S shutdown started, A repair started]
    12: [A repaired, system up]
    14: [S shutdown ended]
  causes: {shutdown: 3, repair: 2}

# Shifts and call-outs

- name: 21.1, a job ends as the shift does, and not even one of no time starts then
  model:
    mission: 33
    crews: &day {day: {shifts: &hours {every: 24, windows: [[8, 16]]}}}
    components:
      A: {life: {fixed: 12}, repair: 4, crew: day}
      B: {life: {fixed: 13}, repair: 0, crew: day}
      C: {life: {fixed: 99}}
    structure: {parallel: [{series: [A, B]}, C]}
  timeline:
    12: [A failed, A repair started]
    13: [B failed]
    16: [A repaired, day shift ended]
    28: [A failed]
    32: [day shift started, B repair started, B repaired, A repair started]

- name: 21.2, a job outlasts the shift, and goes on first
  model:
    mission: 40
    crews: *day
    components:
      A: {life: {fixed: 14}, repair: 5, crew: day}
      B: {life: {fixed: 20}, repair: 1, crew: day, priority: 9}
    structure: {parallel: [A, B]}
  timeline:
    14: [A failed, A repair started]
    16: [day shift ended]
    20: [B failed, system down]
    32: [day shift started]
    35: [A repaired, B repair started, system up]
    36: [B repaired]
  causes: {off shift: 12, crew: 3}

- name: 21.2, preventive work keeps its component stopped overnight
  model:
    mission: 35
    crews: *day
    components:
      A: {life: {fixed: 99}, crew: day, preventive: {every: 99, first: 15, duration: 2}}
    structure: A
  timeline:
    15: [A preventive due, A preventive started, system down]
    16: [day shift ended]
    32: [day shift started]
    33: [A renewed, system up]
  causes: {planned: 2, off shift: 16}
  expect: {failures: 0}

- name: 21.3, windows that touch are one shift
  model:
    mission: 30
    crews: {night: {shifts: {every: 24, windows: [[0, 2], [2, 6], [22, 24]]}}}
    components: {A: {life: {fixed: 21}, repair: 5, crew: night}}
    structure: A
  timeline:
    21: [A failed, system down]
    22: [night shift started, A repair started]
    27: [A repaired, system up]

- name: 21.4, a call-out ends off shift
  model:
    mission: 36
    crews: &called_by_day {day: {shifts: *hours, call_out: 3}}
    components:
      A: {life: {fixed: 15}, repair: 1, crew: day}
      B: {life: {fixed: 20}, repair: 2, crew: day, priority: 1}
    structure: {parallel: [A, B]}
  timeline:
    15: [A failed, day called out]
    16: [day shift ended]
    18: [day crew arrived]
    20: [B failed, system down]
    32: [day shift started, B repair started]
    34: [B repaired, A repair started, system up]
    35: [A repaired]

- name: 21.5, a job needs a call-out only if none is in hand
  model:
    mission: 21
    crews: {team: {size: 2, call_out: 2}}
    components:
      A: {life: {fixed: 10}, repair: 4, crew: team}
      B: {life: {fixed: 13}, repair: 1, crew: team}
      C: {life: {fixed: 16}, repair: 1, crew: team}
    structure: {parallel: [A, B, C]}
  timeline:
    10: [A failed, team called out]
    12: [team crew arrived, A repair started]
    13: [B failed, B repair started]
    14: [B repaired]
    16: [A repaired, C failed, team called out]
    18: [team crew arrived, C repair started]
    19: [C repaired]

- name: 21.6, the job that started a call-out is dropped
  model:
    mission: 20
    crews: {team: {call_out: 5}}
    components:
      A: {life: {fixed: 12}, repair: 1, crew: team, preventive: {age: 10, duration: 3}}
    structure: A
  timeline:
    10: [A preventive due, team called out]
    12: [A failed, system down]
    15: [team crew arrived, A repair started]
    16: [A repaired, system up]
  expect: {crew_wait: [3]}

- name: 21.7, the causes, the wait and the utilisation of a day crew
  model:
    mission: 48
    crews: *called_by_day
    components: {A: {life: {fixed: 14}, repair: 4, crew: day}}
    structure: A
  timeline:
    14: [A failed, day called out, system down]
    16: [day shift ended]
    17: [day crew arrived]
    32: [day shift started, A repair started]
    36: [A repaired, system up]
  causes: {crew: 2, off shift: 16, repair: 4}
  expect: {crew_wait: [18], crew_utilisation: [0.25]}

- name: 21.8, shifts run backwards through a warm-up
  model:
    mission: 12
    warm_up: 30
    crews: *day
    components: {A: {life: {fixed: 20}, repair: 3, crew: day}}
    structure: A
  timeline:
    -10: [A failed, A repair started, system down]
    -8: [day shift ended]
    8: [day shift started]
    9: [A repaired, system up]
  causes: {off shift: 8, repair: 1}
  expect: {crew_utilisation: [0.25]}

# Ride-through and restart

- name: 22.1, the item is back as the reserve runs out
  model:
    mission: 20
    components: {A: {life: {fixed: 10}, repair: 3}}
    blocks: &ups {UPS: {ride_through: {of: A, time: 3}}}
    structure: UPS
  timeline:
    10: [A failed, UPS on reserve]
    13: [A repaired]
  expect: {failures: 0, block_availability: [1]}

- name: 22.2, the item stops while the reserve refills
  model:
    mission: 19
    components: {A: {life: {fixed: 5}, repair: 3}}
    blocks: {UPS: {ride_through: {of: A, time: 4, recharge: 20}}}
    structure: UPS
  # 1 is left at 8, and 5 h refill another 1.
  timeline:
    5: [A failed, UPS on reserve]
    8: [A repaired]
    13: [A failed, UPS on reserve]
    15: [UPS reserve empty, system down]
    16: [A repaired, system up]

- name: 22.3, a flow that falls, but not to zero, starts no timer
  model:
    mission: 20
    components:
      A: {capacity: 60, life: {fixed: 10}, repair: 2}
      B: {capacity: 40, life: {fixed: 99}}
    blocks:
      UPS: {ride_through: {of: {parallel: [A, B]}, time: 3}}
      Line: {restart: {of: UPS, time: 3}}
    structure: Line
  timeline:
    10: [A failed, system down]
    12: [A repaired, system up]
  output: {10: 40, 12: 100}

- name: 22.3, a ride-through passes what it passed just before the instant
  model:
    mission: 20
    components:
      A: {capacity: 50, life: {fixed: 5}}
      B: {capacity: 30, life: {fixed: 10}}
      C: {capacity: 20, life: {fixed: 10}}
    blocks: {UPS: {ride_through: {of: {parallel: [A, B, C]}, time: 3}}}
    structure: UPS
  timeline:
    5: [A failed, system down]
    10: [B failed, C failed, UPS on reserve]
    13: [UPS reserve empty]
  output: {5: 50, 10: 50, 13: 0}

- name: 22.3, or what it passed last, if that was nothing
  model:
    mission: 14
    components:
      A: {capacity: 50, life: {fixed: 5}, repair: 5, preventive: {every: 10, duration: 9}}
    blocks: *ups
    structure: UPS
  timeline:
    5: [A failed, UPS on reserve]
    8: [UPS reserve empty, system down]
    10: [A repaired, system up, A preventive due, A preventive started, UPS on reserve]
    13: [UPS reserve empty, system down]
  output: {8: 0, 10: 50, 13: 0}

- name: 22.4, a reserve runs out in a repair, and then in planned work
  model:
    mission: 30
    components:
      A: {life: {fixed: 10}, repair: 5, preventive: {every: 20, duration: 7}}
      B: {life: {fixed: 12}}
    blocks: *ups
    structure: UPS
  timeline:
    10: [A failed, UPS on reserve]
    12: [B failed]
    13: [UPS reserve empty, system down]
    15: [A repaired, system up]
    20: [A preventive due, A preventive started, UPS on reserve]
    23: [UPS reserve empty, system down]
    27: [A renewed, system up]
  causes: {repair: 2, planned: 4}
  expect: {failures: 1, component_criticality: [1, 0]}

- name: 22.4, it is followed through a standby group that is switching
  model:
    mission: 20
    components: {A: {life: {fixed: 10}}, B: {life: {fixed: 99}}}
    blocks: {UPS: {ride_through: {of: {standby: {of: [A, B], switch_delay: 5}}, time: 3}}}
    structure: UPS
  timeline:
    10: [A failed, B switch started, UPS on reserve]
    13: [UPS reserve empty, system down]
    15: [B switched in, system up]
  causes: {switching: 2}
  expect: {component_criticality: [1, 0]}

- name: 22.5, restarts that follow a shutdown are planned work
  model:
    mission: 20
    components: {A: {life: {fixed: 99}}}
    blocks: {Inner: {restart: {of: A, time: 2}}, Outer: {restart: {of: Inner, time: 3}}}
    structure: Outer
    shutdowns: *at_ten
  timeline:
    10: [S shutdown started, system down]
    14: [S shutdown ended, Inner restart started]
    16: [Inner restarted, Outer restart started]
    19: [Outer restarted, system up]
  causes: {shutdown: 4, restart: 5}
  expect: {failures: 0}

- name: 22.5, so are those that follow preventive work or an inspection
  model:
    mission: 20
    components:
      A:
        life: {fixed: 99}
        preventive: {every: 99, first: 5, duration: 1}
        inspection: {every: 15, duration: 1}
    blocks: &line {Line: {restart: {of: A, time: 2}}}
    structure: Line
  timeline:
    5: [A preventive due, A preventive started, system down]
    6: [A renewed, Line restart started]
    8: [Line restarted, system up]
    15: [A inspection started, system down]
    16: [A inspected, Line restart started]
    18: [Line restarted, system up]
  expect: {failures: 0}

- name: 22.6, a restart follows an instant repair
  model:
    mission: 15
    components: {A: {life: {fixed: 10}, repair: 0}}
    blocks: *line
    structure: Line
  timeline:
    10: [A failed, system down, A repaired, Line restart started]
    12: [Line restarted, system up]

- name: 22.6, none follows an instant switch-over
  model:
    mission: 15
    components: {A: {life: {fixed: 10}}, B: {life: {fixed: 99}}}
    structure: {restart: {of: {standby: {of: [A, B]}}, time: 2}}
  timeline:
    10: [A failed, B switched in]

- name: 22.6, a restart or a reserve of no time is no event
  model:
    mission: 15
    components: {A: {life: {fixed: 10}, repair: 1}}
    structure: {restart: {of: {ride_through: {of: A, time: 0}}, time: 0}}
  timeline:
    10: [A failed, system down]
    11: [A repaired, system up]

- name: 22.7, the loss in a restart goes to those that shared it at the stop
  model:
    mission: 20
    components:
      A: {capacity: 60, life: {fixed: 10}, repair: 4}
      B: {capacity: 40, life: {fixed: 12}, repair: 2}
    blocks: {Line: {restart: {of: {parallel: [A, B]}, time: 5}}}
    structure: Line
  timeline:
    10: [A failed, system down]
    12: [B failed]
    14: [A repaired, Line restart started, B repaired]
    19: [Line restarted, system up]
  causes: {repair: 4, restart: 5}
  expect: {component_lost_production: [540, 280]}

- name: 22.7, the members that a common cause strikes share it
  model:
    mission: 20
    components: {P: {count: 2, capacity: 10, life: {fixed: 12}, inspection: {every: 99}}}
    common_causes: *all_common
    blocks: {Line: {restart: {of: {series: [P]}, time: 2}}}
    structure: Line
    shutdowns: {S: {first: 15, duration: 0, renews: true}}
  timeline:
    12: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]
    15: [S shutdown started, S shutdown ended, P.1 renewed, P.2 renewed, "Both[P.1, P.2] renewed",
         Line restart started]
    17: [Line restarted, system up]
  expect: {component_lost_production: [25, 25, 0]}

- name: 22.7, an outage that is followed to a restart is credited to what stopped it
  model:
    mission: 18
    components: {A: {life: {fixed: 10}, repair: 2}, B: {life: {fixed: 11}, repair: 1}}
    blocks:
      Line: {restart: {of: {series: [A, B]}, time: 5}}
      UPS: {ride_through: {of: Line, time: 3}}
    structure: UPS
  timeline:
    10: [A failed, UPS on reserve]
    11: [B failed]
    12: [A repaired, B repaired, Line restart started]
    13: [UPS reserve empty, system down]
    17: [Line restarted, system up]
  causes: {restart: 4}
  expect: {component_criticality: [1, 0]}

- name: 22.7, and is planned if the restart is
  model:
    mission: 20
    components: {A: {life: {fixed: 99}}}
    blocks: {Line: {restart: {of: A, time: 3}}, UPS: {ride_through: {of: Line, time: 5}}}
    structure: UPS
    shutdowns: *at_ten
  timeline:
    10: [S shutdown started, UPS on reserve]
    14: [S shutdown ended, Line restart started]
    15: [UPS reserve empty, system down]
    17: [Line restarted, system up]
  expect: {failures: 0}

- name: 22.8, a component ages in a restart, which starts over if it fails
  model:
    mission: 12
    components: {A: {life: {fixed: 4}, repair: 1}}
    blocks: {Line: {restart: {of: A, time: 6}}}
    structure: Line
  timeline:
    4: [A failed, system down]
    5: [A repaired, Line restart started]
    9: [A failed]
    10: [A repaired, Line restart started]
  causes: {repair: 2, restart: 6}

# Shared load

- name: 23.1, the others age faster while a unit is stopped
  model:
    mission: 20
    components:
      A: {life: {fixed: 99}, preventive: {every: 99, first: 5, duration: 2}}
      B: {life: {fixed: 20}}
    structure: {load_sharing: {of: [A, B], exponent: 2}}
  # B has aged 5 + 2 × 4 at 7.
  timeline:
    5: [A preventive due, A preventive started]
    7: [A renewed]
    14: [B failed]

- name: 23.1, a unit that passes anything counts as working
  model:
    mission: 25
    demand: 50
    components:
      A: {capacity: 50, modes: {leak: {life: {fixed: 5}, output: 0.5}}}
      B: {capacity: 50, life: {fixed: 20}}
    structure: {load_sharing: {of: [A, B]}}
  timeline:
    5: [A/leak failed]
    20: [B failed, system down]

- name: 23.2, all that is in a working unit ages faster, and the rest of a failed one as usual
  model:
    mission: 25
    components:
      A: {life: {fixed: 4}}
      B: {life: {fixed: 9}}
      C: {modes: {m: {life: {fixed: 20}}, n: {life: {fixed: 30}}}}
    structure: {load_sharing: {of: [{series: [A, B]}, C]}}
  # At 12, C/n has aged 4 + 8 × 2, and has 10 left.
  timeline:
    4: [A failed]
    9: [B failed]
    12: [C/m failed, system down]
    22: [C/n failed]

- name: 23.3, fewer than need work, and go on ageing by the formula
  model:
    mission: 20
    components: {A: {life: {fixed: 4}}, B: {life: {fixed: 10}}, C: {life: {fixed: 19}}}
    structure: {load_sharing: {of: [A, B, C], need: 2}}
  timeline:
    4: [A failed]
    8: [B failed, system down]
    11: [C failed]

- name: 23.4, dormancy, nested loads and a phase's factor multiply
  model:
    components:
      Main: {life: {fixed: 999}}
      A: {life: {fixed: 1}}
      B: {life: {fixed: 2}}
      C: {life: {fixed: 27}}
    phases:
      Run:
        duration: 12
        ageing: {C: 3}
        structure:
          standby:
            of: [Main, {load_sharing: {of: [A, {load_sharing: {of: [B, C]}}]}}]
            dormancy: 0.5
  # C ages at 1.5 until 2, at 3 until 3, and then at 6.
  timeline:
    2: [A failed]
    3: [B failed]
    6.5: [C failed]

- name: 23.4, a component ages at its fastest use, and a common cause at its own speed
  model:
    mission: 15
    components: {A: {life: {fixed: 2}}, B: {life: {fixed: 8}}, P: {count: 2, life: {fixed: 12}}}
    common_causes: *all_common
    structure: {parallel: [B, {load_sharing: {of: [A, {parallel: [B, P]}]}}]}
  timeline:
    2: [A failed]
    5: [B failed]
    12: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]

# Condition and opportunity

- name: 24.1, a check finds a failure that is exactly the warning away
  model:
    mission: 19
    components:
      A: {life: {fixed: 13}, preventive: {check_every: 10, warning: 3, duration: 1}}
      B: {life: {fixed: 14}, preventive: {check_every: 10, warning: 3, duration: 1}}
      C: {life: {fixed: 10}, preventive: {check_every: 10, warning: 3, duration: 1}}
      D: {life: {fixed: 12}, preventive: {check_every: 10, warning: 3, detects: 0}}
    structure: {parallel: [A, B, C, D]}
  timeline:
    10: [C failed, A warning found, A preventive due, A preventive started]
    11: [A renewed]
    12: [D failed]
    14: [B failed]

- name: 24.2, checks are skipped while a component is failed, inspected or has a job
  model:
    mission: 16
    spares: {shelf: {stock: 0, lead_time: 7}}
    components:
      Failed:
        {life: {fixed: 9}, repair: 2, preventive: &check {check_every: 5, warning: 1},
         costs: {inspection: 1}}
      Inspected:
        {life: {fixed: 99}, inspection: {every: 9, duration: 2}, preventive: *check,
         costs: {inspection: 10}}
      Waiting:
        {life: {fixed: 20}, spare: shelf, preventive: {check_every: 5, warning: 15, duration: 9},
         costs: {inspection: 100}}
      Other: {life: {fixed: 99}}
    structure: {parallel: [Failed, Inspected, Waiting, Other]}
  timeline:
    5: [Waiting warning found, Waiting preventive due, Waiting out of stock]
    9: [Failed failed, Inspected inspection started]
    11: [Failed repaired, Inspected inspected]
    12: [Waiting spare arrived, Waiting preventive started]
  expect: {component_cost: [2, 30, 100, 0]}

- name: 24.3, the warning is measured in ageing, and a waiting spare is checked
  model:
    mission: 25
    components:
      A: {life: {fixed: 99}}
      B: {life: {fixed: 8}, preventive: {check_every: 10, warning: 3}}
    structure: {standby: {of: [A, B], dormancy: 0.25}}
  # At 20, B has 3 left, which would last for 12 on the clock.
  timeline:
    20: [B warning found, B preventive due, B renewed]

- name: 24.4, one check looks at all working modes
  model:
    mission: 15
    components:
      A:
        capacity: 10
        preventive: {check_every: 10, warning: 3, duration: 1}
        costs: {inspection: 4}
        modes:
          leak: {life: {fixed: 6}, output: 0.5}
          wear: {life: {fixed: 99}}
          crack: {life: {fixed: 12}}
    structure: A
  timeline:
    6: [A/leak failed, system down]
    10: [A warning found, A preventive due, A preventive started]
    11: [A renewed, system up]
  expect: {cost: 4}

- name: 24.4, they go on until a mode's failure is near
  model:
    mission: 25
    components:
      A:
        preventive: {check_every: 5, warning: 3}
        modes: {wear: {life: {fixed: 99}}, crack: {life: {fixed: 22}}}
    structure: A
  timeline:
    20: [A warning found, A preventive due, A renewed]

- name: 24.5, a planned outage is an opportunity, for those that have run long enough by its start
  model:
    mission: 20
    components:
      A: {life: {fixed: 99}}
      B: {life: {fixed: 99}, preventive: {age: 50, opportunity: 10, duration: 1}}
      C: {life: {fixed: 99}, preventive: {age: 50, opportunity: 11, duration: 1}}
    structure: {series: [A, B, C]}
    shutdowns: {S: {first: 10, duration: 4, of: A}}
  timeline:
    10: [S shutdown started, system down, B preventive due, B preventive started]
    11: [B renewed]
    14: [S shutdown ended, system up]

- name: 24.5, so is an outage of no length
  model:
    mission: 15
    components:
      A: {life: {fixed: 10}, repair: 0}
      B: {life: {fixed: 99}, age: 5, preventive: {age: 50, opportunity: 15, duration: 1}}
    structure: {series: [A, B]}
  timeline:
    10: [A failed, system down, B preventive due, A repaired, system up, B preventive started,
         system down]
    11: [B renewed, system up]

- name: 24.5, so is a shortfall, and one mode that has run long enough will do
  model:
    mission: 13
    components:
      A: {capacity: 50, life: {fixed: 10}}
      B:
        capacity: 100
        preventive: {age: 50, opportunity: 9}
        modes: {m: {life: {fixed: 7}, repair: 1}, n: {life: {fixed: 99}}}
    demand: {steps: [[0, 50], [9, 150]]}
    structure: {parallel: [A, B]}
  timeline:
    7: [B/m failed]
    8: [B/m repaired]
    10: [A failed, system down, B preventive due, B renewed]

- name: 24.6, the system is back before the crew is free
  model:
    mission: 20
    crews: {fitter: 1}
    components:
      A: {life: {fixed: 10}, repair: 3, crew: fitter}
      B: {life: {fixed: 99}, crew: fitter, preventive: {age: 50, opportunity: 8, duration: 2}}
    structure: {series: [A, B]}
  timeline:
    10: [A failed, A repair started, system down, B preventive due]
    13: [A repaired, system up, B preventive started, system down]
    15: [B renewed, system up]
  expect: {failures: 1}

# Phases

- name: 25.1, ends of work come before a change of phase, and failures after it
  model:
    components: {A: {life: {fixed: 7}, repair: 3}, B: {life: {fixed: 10}, repair: 2}}
    phases:
      One: {duration: 10, structure: B}
      Two: {duration: 5, structure: {series: [A, B]}}
  timeline:
    7: [A failed]
    10: [A repaired, Two phase started, B failed, system down]
    12: [B repaired, system up]
  expect: {phase_failures: [0, 1], phase_availability: [1, 0.6]}

- name: 25.1, the change is one event with its step of demand
  model:
    components: {A: {capacity: 10, life: {fixed: 99}}, B: {capacity: 50, life: {fixed: 99}}}
    phases:
      One: {duration: 10, structure: B, demand: 50}
      Two: {duration: 5, structure: A, demand: 10}
      Three: {duration: 5, structure: B, demand: 50}
  timeline:
    10: [Two phase started]
    15: [Three phase started]
  output: {0: 50, 10: 10, 15: 50}
  expect: {failures: 0}

- name: 25.2, a new phase finds an old failure, and the next finds the system down already
  model:
    components: {A: {life: {fixed: 4}}, B: {life: {fixed: 6}}, C: {life: {fixed: 99}}}
    phases:
      One: {duration: 10, structure: {parallel: [A, B, C]}}
      Two: {duration: 5, structure: A}
      Three: {duration: 5, structure: B}
  timeline:
    4: [A failed]
    6: [B failed]
    10: [Two phase started, system down]
    15: [Three phase started]
  expect: {phase_failures: [0, 1, 0], component_outage_time: [10, 0, 0]}

- name: 25.2, a new phase finds planned work
  model:
    components: {A: {life: {fixed: 99}, preventive: {every: 9, duration: 3}}, B: {reliability: 1}}
    phases:
      One: {duration: 10, structure: B}
      Two: {duration: 5, structure: A}
  timeline:
    9: [A preventive due, A preventive started]
    10: [Two phase started, system down]
    12: [A renewed, system up]
  expect: {failures: 0}

- name: 25.3, what a phase does not use ages at the phase's factor
  model:
    components:
      A: {life: {fixed: 99}}
      Spare: {life: {fixed: 7}, repair: 1}
      B: {life: {fixed: 12}}
      C: {reliability: 1}
    phases:
      One: {duration: 10, structure: C, ageing: {B: 2}}
      Two: {duration: 10, structure: {parallel: [{standby: {of: [A, Spare]}}, B]}}
  timeline:
    6: [B failed]
    7: [Spare failed]
    8: [Spare repaired]
    10: [Two phase started]

- name: 25.4, a group that is written alike in two phases keeps its duties
  model:
    components: {A: {life: {fixed: 5}, repair: 2}, B: {life: {fixed: 8}}}
    phases:
      One: {duration: 10, structure: {standby: {of: [A, B]}}}
      Two: {duration: 5, structure: {series: [{standby: {of: [A, B]}}]}}
  timeline:
    5: [A failed, B switched in]
    7: [A repaired]
    10: [Two phase started]
    13: [B failed, A switched in]

- name: 25.4, a position that a failed switch left empty stays so
  model:
    components: {A: {life: {fixed: 5}}, B: {life: {fixed: 99}}}
    blocks: {Pumps: {standby: {of: [A, B], switch_success: 0}}}
    phases:
      One: {duration: 10, structure: Pumps}
      Two: {duration: 5, structure: Pumps}
  timeline:
    5: [A failed, B switch failed, system down]
    10: [Two phase started]
  causes: {switching: 10}

- name: 25.5, outside its phases a group fills its positions with no switch
  model:
    components: {A: {life: {fixed: 5}}, B: {life: {fixed: 12}}, C: {reliability: 1}}
    phases:
      One: {duration: 10, structure: C}
      Two: {duration: 5, structure: {standby: {of: [A, B], switch_success: 0}}}
  timeline:
    5: [A failed]
    10: [Two phase started]
    12: [B failed, system down]

- name: 25.5, a timer follows its item outside its phases
  model:
    components: {A: {life: {fixed: 8}}, C: {reliability: 1}}
    blocks: *ups
    phases:
      One: {duration: 10, structure: C}
      Two: {duration: 5, structure: UPS}
  timeline:
    8: [A failed, UPS on reserve]
    10: [Two phase started]
    11: [UPS reserve empty, system down]

- name: 25.6, a repair in hand keeps its crew member and its work done
  model:
    crews: {fitter: 1}
    components:
      A: {life: {fixed: 8}, repair: 3, crew: fitter}
      B: {life: {fixed: 12}, repair: 1, crew: fitter, priority: 5}
    phases:
      Port: {duration: 10, structure: {parallel: [A, B]}}
      Sea: {duration: 5, structure: {parallel: [A, B]}, repairs: false}
      Home: {duration: 5, structure: {parallel: [A, B]}}
  timeline:
    8: [A failed, A repair started]
    10: [Sea phase started]
    12: [B failed, system down]
    15: [Home phase started]
    16: [A repaired, B repair started, system up]
    17: [B repaired]
  causes: {repair: 3, crew: 1}

- name: 25.6, no repair starts as the phase begins, but delays and planned work go on
  model:
    components:
      A: {life: {fixed: 8}, logistic_delay: 2, repair: 0}
      B: {life: {fixed: 11}, logistic_delay: 1, repair: 1}
      C: {life: {fixed: 99}, preventive: {every: 13, duration: 1}}
    phases:
      Port: {duration: 10, structure: A}
      Sea: {duration: 5, structure: A, repairs: false}
      Home: {duration: 5, structure: {parallel: [A, B, C]}}
  timeline:
    8: [A failed, system down]
    10: [A delay ended, Sea phase started]
    11: [B failed]
    12: [B delay ended]
    13: [C preventive due, C preventive started]
    14: [C renewed]
    15: [Home phase started, A repair started, B repair started, system up, A repaired]
    16: [B repaired]
  causes: {logistics: 2, repair: 5}

- name: 25.7, a demand is dated from its phase's start, and by default is the phase's design
  model:
    components: {A: {capacity: 60, life: {fixed: 17}}, B: {capacity: 40, life: {fixed: 3}}}
    phases:
      One: {duration: 5, structure: A}
      Two: {duration: 10, structure: {parallel: [A, B]}, demand: {steps: [[0, 50], [8, 80]]}}
      Three: {duration: 5, structure: {parallel: [A, B]}}
  timeline:
    3: [B failed]
    5: [Two phase started]
    13: [system down]
    15: [Three phase started]
    17: [A failed]
  output: {0: 60, 5: 50, 13: 60, 17: 0}
  # The second phase loses 40 of 560, and the third 380 of 500.
  expect:
    component_lost_production: [180, 240]
    phase_production_availability: [1, 0.9285714286, 0.24]

- name: 25.7, a phase with no demand has the model's
  model:
    demand: 30
    components: {A: {capacity: 60, life: {fixed: 99}}}
    phases:
      One: {duration: 5, structure: A, demand: 10}
      Two: {duration: 5, structure: A}
  timeline:
    5: [Two phase started]
  output: {0: 10, 5: 30}

- name: 25.8, the level of a tank carries over
  model:
    demand: 10
    components: {A: {capacity: 20, life: {fixed: 7}}, B: {capacity: 5, life: {fixed: 99}}}
    phases:
      One: {duration: 10, structure: {series: [A, &tank {tank: {name: T, volume: 50}}]}}
      Two: {duration: 10, structure: {series: [B, *tank]}}
  timeline:
    7: [A failed]
    10: [Two phase started]
    14: [T tank empty, system down]
  levels: {7: [50], 10: [20], 12: [10]}
  output: {10: 10, 14: 5}

- name: 25.9, a common cause ages at the greatest factor of its members
  model:
    components: *twins
    common_causes: *all_common
    phases:
      One: {duration: 2, structure: {parallel: [P]}, ageing: {P.1: 3}}
      Two: {duration: 10, structure: {parallel: [P]}, ageing: {P.1: 0.5}}
  timeline:
    2: [Two phase started]
    8: ["Both[P.1, P.2] failed", P.1 failed, P.2 failed, system down]

- name: 25.10, phases run backwards through a warm-up, and repeat in a longer mission
  model:
    mission: 18
    warm_up: 5
    components: {A: {life: {fixed: 2}}, B: {reliability: 1}}
    phases:
      Rest: {duration: 6, structure: B}
      Work: {duration: 4, structure: A}
  timeline:
    -4: [Work phase started]
    -3: [A failed, system down]
    0: [Rest phase started, system up]
    6: [Work phase started, system down]
    10: [Rest phase started, system up]
    16: [Work phase started, system down]
  expect: {phase_availability: [1, 0], phase_failures: [0, 2], failures: 2}

# One instant

- name: one instant, the ends of work in their order
  model:
    crews:
      called: {call_out: 4}
      day: {shifts: {every: 24, windows: [[10, 20]]}}
    spares: {shelf: {stock: 0, lead_time: 3}}
    components:
      Failing: {life: {fixed: 10}}
      Battery: {life: {fixed: 8}}
      ByDay: {life: {fixed: 5}, repair: 9, crew: day}
      Called: {life: {fixed: 6}, repair: 9, crew: called}
      Mill: {life: {fixed: 7.5}, repair: 0}
      Stopped: {life: {fixed: 99}}
      Ordered: {life: {fixed: 7}, repair: 9, spare: shelf}
      Duty: {life: {fixed: 4}}
      Spare: {life: {fixed: 99}}
      Repaired: {life: {fixed: 9}, repair: 1}
      Always: {reliability: 1}
    blocks:
      UPS: {ride_through: {of: Battery, time: 2}}
      Line: {restart: {of: Mill, time: 2.5}}
      All: {parallel: [Always, UPS, Line, {standby: {of: [Duty, Spare], switch_delay: 6}}]}
    phases: {One: {duration: 10, structure: All}, Two: {duration: 1, structure: All}}
    shutdowns: {S: {first: 3, duration: 7, of: Stopped}}
  timeline:
    3: [S shutdown started]
    4: [Duty failed, Spare switch started]
    5: [ByDay failed]
    6: [Called failed, called called out]
    7: [Ordered failed, Ordered out of stock]
    7.5: [Mill failed, Mill repair started, Mill repaired, Line restart started]
    8: [Battery failed, UPS on reserve]
    9: [Repaired failed, Repaired repair started]
    10:
      - Repaired repaired
      - Spare switched in
      - Ordered spare arrived
      - Ordered repair started
      - S shutdown ended
      - Line restarted
      - called crew arrived
      - Called repair started
      - day shift started
      - ByDay repair started
      - Two phase started
      - UPS reserve empty
      - Failing failed

- name: one instant, an idle crew's shift starts after the ends of work, so priority holds
  model:
    mission: 10
    crews: *day
    components:
      A: {life: {fixed: 6}, logistic_delay: 2, repair: 5, crew: day}
      B: {life: {fixed: 7}, logistic_delay: 1, repair: 5, crew: day, priority: 1}
    structure: {parallel: [A, B]}
  timeline:
    6: [A failed]
    7: [B failed, system down]
    8: [A delay ended, B delay ended, day shift started, B repair started]

- name: one instant, a shutdown starts after failures and ages, and before other planned work
  model:
    mission: 11
    components:
      Dated: {life: {fixed: 99}, preventive: {every: 10, duration: 5}}
      Aged: {life: {fixed: 99}, preventive: {age: 10, duration: 5}}
      Failing: {life: {fixed: 10}}
    structure: {parallel: [Dated, Aged, Failing]}
    shutdowns: {T: {first: 10, duration: 4}, S: {first: 10, duration: 4}}
  timeline:
    10:
      - Failing failed
      - Aged preventive due
      - T shutdown started
      - system down
      - S shutdown started
      - Dated preventive due
      - Dated preventive started
      - Aged preventive started
