# A timeline for each of rules 14 to 19 and for their corners, in the form of timelines.yaml.
# Steps of demand are not shown. `output` is the output at some times.
# The causes are: repair, crew, spare, logistics, switching, hidden, planned, demand.

# Flow and demand

- name: rule 14, a series passes the least and a parallel block the sum
  model:
    mission: 40
    components:
      A: {capacity: 60, life: {fixed: 10}}
      B: {capacity: 50, life: {fixed: 30}}
      C: {capacity: 100, life: {fixed: 20}, repair: 5}
    structure: {series: [{parallel: [A, B]}, C]}
  timeline:
    10: [A failed, system down]
    20: [C failed]
    25: [C repaired]
    30: [B failed]
  output: {0: 100, 10: 50, 20: 0, 25: 50, 30: 0}
  expect:
    lost_production: 2250
    production_availability: 0.4375
    output_share: [0.375, 0, 0, 0, 0, 0.375, 0, 0, 0, 0, 0.25]

- name: rule 14, a component with no capacity passes any amount, and a stopped one nothing
  model:
    mission: 20
    demand: 80
    components:
      Valve: {life: {fixed: 99}, preventive: {every: 15, duration: 2}}
      Bypass: {capacity: 30, life: {fixed: 99}}
    structure: {parallel: [Valve, Bypass]}
  timeline:
    15: [Valve preventive due, Valve preventive started, system down]
    17: [Valve renewed, system up]
  output: {0: 80, 15: 30, 17: 80}
  expect: {failures: 0, component_lost_production: [100, 0]}

- name: rule 14, k_of_n passes the sum while enough items pass something
  model:
    mission: 30
    components: &three
      A: {capacity: 10, life: {fixed: 10}}
      B: {capacity: 30, life: {fixed: 20}}
      C: {capacity: 40, life: {fixed: 99}}
    structure: {k_of_n: {need: 2, of: [A, B, C]}}
  timeline: &two_of_three
    10: [A failed, system down]
    20: [B failed]
  output: {0: 80, 10: 70, 20: 0}
  # From 20, the 80 that are lost go 1 to 3, as the deficits do.
  expect: {component_lost_production: [300, 600, 0]}

- name: rule 14, so does a majority
  model: {mission: 30, components: *three, structure: {majority: [A, B, C]}}
  timeline: *two_of_three
  output: {0: 80, 10: 70, 20: 0}
  expect: {component_lost_production: [300, 600, 0]}

- name: rule 14, a network passes its maximum flow
  model:
    mission: 20
    components: &bridge
      A: {capacity: 30, life: {fixed: 10}}
      B: {capacity: 50, life: {fixed: 99}}
      C: {capacity: 15, life: {fixed: 99}}
      D: {capacity: 60, life: {fixed: 99}}
      E: {capacity: 20, life: {fixed: 99}}
    structure:
      network:
        source: in
        sink: out
        links: &links [[in, a, A], [in, b, B], [a, b, C], [a, out, D], [b, out, E]]
  timeline:
    10: [A failed, system down]
  output: {0: 65, 10: 35}

- name: rule 14, a directed link carries one way
  model:
    mission: 20
    components: *bridge
    structure: {network: {source: in, sink: out, links: *links, directed: true}}
  timeline:
    10: [A failed, system down]
  output: {0: 50, 10: 20}

- name: rule 14, links are directed without capacities too
  model:
    mission: 30
    components: {A: {life: {fixed: 10}}, E: {life: {fixed: 20}}, B: &lasts {life: {fixed: 99}}, C: *lasts, D: *lasts}
    structure: {network: {source: in, sink: out, links: *links, directed: true}}
  timeline:
    10: [A failed]
    20: [E failed, system down]

- name: rule 14, a standby group that is short passes what runs
  model:
    mission: 40
    components:
      A: {capacity: 50, life: {fixed: 10}}
      B: {capacity: 50, life: {fixed: 20}}
      C: {capacity: 50, life: {fixed: 99}}
    structure: {standby: {of: [A, B, C], need: 2}}
  timeline:
    10: [A failed, C switched in]
    20: [B failed, system down]
  output: {0: 100, 10: 100, 20: 50}
  expect: {component_lost_production: [500, 500, 0], component_criticality: [0, 1, 0]}

- name: rule 14, unless that is unlimited
  model:
    mission: 20
    demand: 100
    components: {A: {life: {fixed: 10}}, B: *lasts}
    structure: {standby: {of: [A, B], need: 2}}
  timeline:
    10: [A failed, system down]
  output: {0: 100, 10: 0}

- name: rule 15, the system is up while the output meets the demand
  model:
    mission: 40
    demand: {values: [40, 80], step: 10}
    components:
      A: {capacity: 50, life: {fixed: 5}, repair: 12}
      B: {capacity: 50, life: {fixed: 99}}
    structure: {parallel: [A, B]}
  timeline:
    5: [A failed]
    10: [system down]
    17: [A repaired, system up]
    22: [A failed]
    30: [system down]
    34: [A repaired, system up]
    39: [A failed, system down]
  output: {5: 40, 10: 50, 17: 80, 20: 40, 40: 50}
  expect: {failures: 3, lost_production: 360, production_availability: 0.85, component_criticality: [1, 0]}

- name: rule 15, it is met to 9 digits
  model:
    mission: 20
    demand: {steps: [[0, 0.8], [10, 0.80000001]]}
    components: {A: {capacity: 0.1, life: {fixed: 99}}, B: {capacity: 0.7, life: {fixed: 99}}}
    structure: {parallel: [A, B]}
  timeline:
    10: [system down]

- name: rule 15, dated steps repeat
  model:
    mission: 25
    demand: {steps: [[0, 10], [7, 30]], repeat: 10}
    components: &steady {A: {capacity: 20, life: {fixed: 99}}}
    structure: A
  timeline:
    7: [system down]
    10: [system up]
    17: [system down]
    20: [system up]
  expect: {lost_production: 60}

# Tanks

- name: rule 16, a tank feeds the next stage until it is empty, and then refills
  model:
    mission: 39
    demand: 10
    components: {A: {capacity: 15, life: {fixed: 20}, repair: 8}}
    structure: {series: [A, {tank: {name: T, volume: 50}}]}
  timeline:
    20: [A failed]
    25: [T tank empty, system down]
    28: [A repaired, system up]
    38: [T tank full]
  levels: {20: [50], 22: [30], 28: [0], 30: [10], 39: [50]}
  expect: {lost_production: 30, component_criticality: [1]}

- name: rule 16, start, fill and draw
  model:
    mission: 30
    demand: 10
    components: {A: {capacity: 50, life: {fixed: 20}}}
    structure: {series: [A, {tank: {name: T, volume: 32, start: 2, fill: 3, draw: 4}}]}
  timeline:
    10: [T tank full]
    20: [A failed, system down]
    28: [T tank empty]
  output: {0: 10, 20: 4, 28: 0}
  levels: {0: [2], 5: [17], 24: [16]}
  expect: {lost_production: 68}

- name: rule 16, a blocked stage stops ageing
  model:
    mission: 24
    ages_while_system_down: false
    components:
      A: {capacity: 10, life: {fixed: 17}}
      B: {capacity: 10, life: {fixed: 10}, repair: 8}
    structure: {series: [A, {tank: {name: T, volume: 30, start: 0}}, B]}
  timeline:
    10: [B failed, system down]
    13: [T tank full]
    18: [B repaired, system up]
    22: [A failed]
  levels: {24: [10]}

- name: rule 16, and so does a starved one
  model:
    mission: 25
    ages_while_system_down: false
    components:
      A: {capacity: 10, life: {fixed: 10}, repair: 8}
      B: {capacity: 10, life: {fixed: 17}}
    structure: {series: [A, {tank: {name: T, volume: 30}}, B]}
  timeline:
    10: [A failed]
    13: [T tank empty, system down]
    18: [A repaired, system up]
    22: [B failed, system down]
    25: [T tank full]

- name: rule 16, a shortfall stops no ageing while something passes
  model:
    mission: 30
    ages_while_system_down: false
    components: *three
    structure: {parallel: [A, B, C]}
  timeline: *two_of_three

- name: rule 16, the tank nearest the failure empties first
  model:
    mission: 20
    components: {A: {capacity: 10, life: {fixed: 10}}, B: {capacity: 10, life: {fixed: 99}}}
    structure: {series: [A, {tank: {name: T, volume: 20}}, B, {tank: {name: U, volume: 30}}]}
  timeline:
    10: [A failed]
    12: [T tank empty]
    15: [U tank empty, system down]
  levels: {11: [10, 30], 13: [0, 20]}

# Corners of production

- name: a repair that ends as the tank runs dry causes no outage
  model:
    mission: 30
    demand: 10
    components: {A: {capacity: 20, life: {fixed: 20}, repair: 5}}
    structure: {series: [A, {tank: {name: T, volume: 50}}]}
  timeline:
    20: [A failed]
    25: [A repaired, T tank empty]
    30: [T tank full]

- name: a tank stays empty through an instant, whatever the rounding
  model:
    mission: 0.35
    demand: 10
    components:
      A: {capacity: 20, life: {fixed: 0.1}, repair: 0.19999999999999}
      B: {life: {fixed: 0.3}}
    structure: {series: [A, B, {tank: {name: T, volume: 1}}]}
  timeline:
    0.1: [A failed]
    0.2: [T tank empty, system down]
    0.3: [A repaired, system up, B failed, system down]

- name: a tank that runs dry as the demand falls is one event with that step
  model:
    mission: 20
    demand: {steps: [[0, 20], [10, 5]]}
    components: {A: {capacity: 10, life: {fixed: 99}}}
    structure: {series: [A, {tank: {name: T, volume: 100}}]}
  timeline:
    10: [T tank empty]
  levels: {20: [50]}

- name: a step comes after the ends of work and before the failures
  model:
    mission: 20
    demand: {steps: [[0, 50], [10, 100], [15, 50]]}
    components:
      A: {capacity: 50, life: {fixed: 8}, repair: 2}
      B: {capacity: 50, life: {fixed: 15}, repair: 2}
    structure: {parallel: [A, B]}
  timeline:
    8: [A failed]
    10: [A repaired]
    15: [B failed]
    17: [B repaired]
    18: [A failed]
    20: [A repaired]

- name: a step at the mission's end does not begin
  model: {mission: 10, demand: {values: [10, 30], step: 10}, components: *steady, structure: A}
  timeline: {}
  output: {10: 10}
  expect: {failures: 0}

- name: a demand of zero is met, and the last stage runs at zero
  model:
    mission: 40
    ages_while_system_down: false
    demand: {values: [10, 0], step: 10}
    components: {A: {capacity: 10, life: {fixed: 15}}}
    structure: A
  timeline:
    25: [A failed, system down]
    30: [system up]
  expect: {production_availability: 0.75}

- name: also where the supply is unlimited
  model:
    mission: 30
    ages_while_system_down: false
    demand: {steps: [[0, 0], [10, 5]]}
    components: {A: {life: {fixed: 15}}}
    structure: A
  timeline:
    25: [A failed, system down]

- name: an inner group that is short and passes something counts as working
  model:
    mission: 20
    components: *three
    structure: {k_of_n: {need: 2, of: [{standby: {of: [A, C], need: 2}}, B]}}
  timeline: *two_of_three
  output: {10: 70, 20: 0}

- name: a tank of no volume changes no flow
  model:
    mission: 20
    demand: 10
    components: {A: {capacity: 20, life: {fixed: 10}, repair: 5}}
    structure: {series: [A, {tank: {name: T, volume: 0}}]}
  timeline:
    10: [A failed, system down]
    15: [A repaired, system up]

- name: a component in several stages ages while any runs, and an unused one always
  model:
    mission: 30
    ages_while_system_down: false
    components:
      A: {capacity: 10, life: {fixed: 10}}
      Power: {life: {fixed: 14}}
      Air: {life: {fixed: 16}}
      Unused: {life: {fixed: 25}}
    structure:
      series: [A, {parallel: [Power, Air]}, {tank: {name: T, volume: 50}}, {parallel: [Power, Air]}]
  timeline:
    10: [A failed]
    14: [Power failed]
    15: [T tank empty, system down]
    25: [Unused failed]

- name: a cold spare in a stage that runs does not age for its use in one that stands
  model:
    mission: 20
    ages_while_system_down: false
    components: {A: {capacity: 10, life: {fixed: 99}}, S: {life: {fixed: 12}}, B: {life: {fixed: 10}}}
    structure:
      series:
        - standby: {of: [A, S], revert: false}
        - tank: {name: T, volume: 500, start: 0, fill: 10}
        - S
        - B
  timeline:
    10: [B failed, system down]

- name: a common cause of members in several stages ages while any runs
  model:
    mission: 30
    ages_while_system_down: false
    components: {A: {capacity: 10, life: {fixed: 10}}, U: {count: 2, life: {fixed: 14}}}
    structure: {series: [A, U.1, {tank: {name: T, volume: 50}}, U.2]}
    common_causes: {Both: {of: [U], beta: 1}}
  timeline:
    10: [A failed]
    14: ["Both[U.1, U.2] failed", U.1 failed, U.2 failed, system down]

- name: the start of a repair can begin a shortfall, which is credited to its component
  model:
    mission: 20
    demand: 50
    components:
      A: {capacity: 100, modes: {leak: {life: {fixed: 10}, output: 0.6, logistic_delay: 3, repair: 2}}}
    structure: A
  timeline:
    10: [A/leak failed]
    13: [A/leak delay ended, A/leak repair started, system down]
    15: [A/leak repaired, system up]
  expect: {failures: 1, mode_outage_time: [2]}

- name: a tank that runs empty behind planned work begins a planned outage
  model:
    mission: 19
    components: {A: {capacity: 10, life: {fixed: 99}, preventive: {every: 10, duration: 5}}}
    structure: {series: [A, {tank: {name: T, volume: 20}}]}
  timeline:
    10: [A preventive due, A preventive started]
    12: [T tank empty, system down]
    15: [A renewed, system up]
  expect: {failures: 0, lost_production_by_cause: [0, 0, 0, 0, 0, 0, 30, 0]}

- name: an inspection does not stop what has failed and passes nothing
  model:
    mission: 14
    components: {A: {capacity: 10, life: {fixed: 9}, inspection: {every: 10, duration: 9}}}
    structure: {series: [A, {tank: {name: T, volume: 20}}]}
  timeline:
    9: [A failed]
    10: [A inspection started]
    11: [T tank empty, system down]
  expect: {failures: 1, downtime_by_cause: [0, 0, 0, 0, 0, 3, 0, 0]}

- name: a larger spare can deliver more than the design
  model:
    mission: 20
    demand: 50
    components: {A: {capacity: 30, life: {fixed: 10}}, B: {capacity: 40, life: {fixed: 99}}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    0: [system down]
    10: [A failed, B switched in]
  expect: {component_lost_production: [0, 0], lost_production_by_cause: [0, 0, 0, 0, 0, 0, 0, 300]}

- name: a demand above the design is lost through no component
  model:
    mission: 20
    demand: {steps: [[0, 20], [10, 30]]}
    components: {A: {capacity: 20, life: {fixed: 15}, repair: 2}}
    structure: A
  timeline:
    10: [system down]
    15: [A failed]
    17: [A repaired]
  expect:
    component_criticality: [0]
    component_lost_production: [40]
    downtime_by_cause: [0, 0, 0, 0, 0, 0, 0, 10]
    lost_production_by_cause: [40, 0, 0, 0, 0, 0, 0, 100]

- name: with tanks, the design is that at their present levels
  model:
    mission: 20
    demand: 30
    components: *steady
    structure: {series: [A, {tank: {name: T, volume: 80, draw: 8}}]}
  timeline:
    0: [system down]
    10: [T tank empty]
  expect: {component_lost_production: [0], lost_production_by_cause: [0, 0, 0, 0, 0, 0, 0, 120]}

- name: a tank that has begun to fill is not empty
  model:
    mission: 14
    demand: 30
    components: {A: {capacity: 20, life: {fixed: 99}}, B: {capacity: 30, life: {fixed: 10}}}
    structure: {series: [A, {tank: {name: T, volume: 100, start: 0}}, B]}
  timeline:
    0: [system down]
    10: [B failed]
  expect: {component_lost_production: [0, 120], downtime_by_cause: [4, 0, 0, 0, 0, 0, 0, 10]}

- name: the cause follows the last item to fall, and then the first that shares
  model:
    mission: 20
    components:
      A: {capacity: 10, life: {fixed: 11}, logistic_delay: 50, repair: 1}
      B: {capacity: 10, life: {fixed: 10}, inspection: {every: 50}}
      C: {capacity: 10, life: {fixed: 13}, repair: 4}
    structure: {parallel: [A, B, C]}
  timeline:
    10: [B failed, system down]
    11: [A failed]
    13: [C failed, C repair started]
    17: [C repaired]
  expect:
    downtime_by_cause: [4, 0, 0, 5, 0, 1, 0, 0]
    lost_production_by_cause: [120, 0, 0, 100, 0, 10, 0, 0]

- name: limiting stages share equally, and the cause is the last one's
  model:
    mission: 20
    components:
      A: {capacity: 10, life: {fixed: 14}}
      B: {capacity: 10, life: {fixed: 10}, inspection: {every: 50}}
    structure: {series: [A, {tank: {name: T, volume: 0}}, B]}
  timeline:
    10: [B failed, system down]
    14: [A failed]
  expect: {component_lost_production: [30, 70], downtime_by_cause: [0, 0, 0, 0, 0, 10, 0, 0]}

- name: a group that has enough units but too few running is switching
  model:
    mission: 20
    components: {A: {capacity: 10, life: {fixed: 10}}, B: {capacity: 10, life: {fixed: 99}}}
    structure: {standby: {of: [A, B], switch_delay: 3}}
  timeline:
    10: [A failed, B switch started, system down]
    13: [B switched in, system up]
  expect: {component_lost_production: [30, 0], lost_production_by_cause: [0, 0, 0, 0, 30, 0, 0, 0]}

- name: of failures at one instant, only one that shares the loss is credited
  model:
    mission: 20
    components:
      A: {capacity: 10, modes: {wear: {life: {fixed: 10}, output: 0.5}}}
      B: {capacity: 10, life: {fixed: 10}}
    structure: {series: [A, B]}
  timeline:
    10: [A/wear failed, system down, B failed]
  by_lot: {component_criticality: [0, 1], component_outage_time: [0, 10]}

# How a loss is shared

- name: a series gives the loss to the items that pass the least, equally
  model:
    mission: 20
    components:
      A: {capacity: 100, modes: {wear: {life: {fixed: 5}, output: 0.4}}}
      B: {capacity: 200, modes: {wear: {life: {fixed: 10}, output: 0.2}}}
      C: {capacity: 100, modes: {wear: {life: {fixed: 12}, output: 0.5}}}
    structure: {series: [A, B, C]}
  timeline:
    5: [A/wear failed, system down]
    10: [B/wear failed]
    12: [C/wear failed]
  expect: {component_lost_production: [600, 300, 0]}

- name: a parallel block shares by deficits, and an unlimited design counts as the peak demand
  model:
    mission: 20
    demand: {steps: [[0, 60], [5, 40]]}
    components: {A: {life: {fixed: 8}}, B: {capacity: 40, life: {fixed: 10}}}
    structure: {parallel: [A, B]}
  timeline:
    8: [A failed]
    10: [B failed, system down]
  expect: {component_lost_production: [240, 160]}

- name: a standby group shares among its running units and those that are out
  model:
    mission: 30
    components:
      A: {capacity: 100, life: {fixed: 10}}
      B: {capacity: 100, modes: {wear: {life: {fixed: 10}, output: 0.75}}}
      C: {capacity: 100, modes: {wear: {life: {fixed: 1}, output: 0.5}}}
    structure: {standby: {of: [A, B, C], dormancy: 0.25, revert: false}}
  timeline:
    4: [C/wear failed]
    10: [A failed, B switched in]
    17.5: [B/wear failed, system down]
  expect: {component_lost_production: [250, 62.5, 0]}

- name: while a larger unit waits, the loss is that of the component that last stopped a unit
  model:
    mission: 20
    components:
      A: {capacity: 100, life: {fixed: 10}, repair: 4}
      B: {capacity: 70, life: {fixed: 99}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    10: [A failed, B switched in, system down]
    14: [A repaired]
  expect: {component_lost_production: [300, 0], lost_production_by_cause: [120, 0, 0, 0, 180, 0, 0, 0]}

- name: a network shares among the links on any minimum cut
  model:
    mission: 20
    components:
      A: {capacity: 60, life: {fixed: 10}}
      B: {capacity: 40, life: {fixed: 99}}
      C: {capacity: 160, modes: {wear: {life: {fixed: 15}, output: 0.25}}}
      D: {capacity: 200, modes: {wear: {life: {fixed: 5}, output: 0.5}}}
    structure:
      network: {source: in, sink: out, links: [[in, a, A], [in, a, B], [a, b, C], [b, out, D]]}
  timeline:
    5: [D/wear failed]
    10: [A failed, system down]
    15: [C/wear failed]
  expect: {component_lost_production: [400, 0, 200, 0]}

- name: an item that is listed twice has two shares
  model:
    mission: 20
    components: {A: {life: {fixed: 10}}, B: {capacity: 30, life: {fixed: 10}}}
    structure: {series: [A, B, A]}
  timeline:
    10: [A failed, system down, B failed]
  expect: {component_lost_production: [200, 100]}

- name: a block is available while it passes the demand or its design
  model:
    mission: 30
    demand: 65
    components: *three
    blocks: {Pair: {parallel: [A, B]}, All: {parallel: [Pair, C]}}
    structure: All
  timeline:
    10: [A failed]
    20: [B failed, system down]
  expect:
    block_availability: [0.333333333, 0.666666667]
    block_outage_time: [10, 10]
    block_lost_production: [250, 250]

- name: a common cause counts in a block only if all its members are there
  model:
    mission: 15
    components: {U: {count: 2, capacity: 10, life: {fixed: 10}}}
    common_causes: {Both: {of: [U], beta: 1, split: probability}}
    blocks: {Left: {series: [U.1]}, Right: {series: [U.2]}, Pair: {parallel: [Left, Right]}}
    structure: Pair
  timeline:
    10: ["Both[U.1, U.2] failed", system down]
  expect: {block_outage_time: [0, 0, 5], block_lost_production: [0, 0, 100]}

- name: an event at a period's end counts in that period, and a step of demand in the next
  period: 10
  model:
    mission: 25
    demand: {steps: [[0, 10], [20, 30]]}
    shortfall_cost: 2
    components: {A: {capacity: 20, life: {fixed: 10}, repair: 6, costs: {repair: 7}}}
    structure: A
  timeline:
    10: [A failed, system down]
    16: [A repaired, system up]
    20: [system down]
  expect:
    period_failures: [1, 0, 1]
    period_availability: [1, 0.4, 0]
    period_production_availability: [1, 0.4, 0.666666667]
    period_cost: [7, 120, 100]
    cost_by_kind: [7, 0, 0, 0, 220]

# Modes

- name: rule 17, the lowest share holds
  model:
    mission: 22
    components:
      A:
        capacity: 100
        modes:
          leak: {life: {fixed: 10}, output: 0.6, logistic_delay: 6, repair: 4, output_in_repair: 0.2}
          wear: {life: {fixed: 13}, output: 0.5}
    structure: A
  timeline:
    10: [A/leak failed, system down]
    13: [A/wear failed]
    16: [A/leak delay ended, A/leak repair started]
    20: [A/leak repaired]
  output: {10: 60, 13: 50, 16: 20, 20: 50}
  expect: {mode_lost_production: [440, 250], component_failures: [2], mode_failures: [1, 1]}

- name: rule 17, a standby group keeps a unit running while it passes something
  model:
    mission: 20
    components:
      A: {capacity: 10, modes: {leak: {life: {fixed: 10}, output: 0.5, logistic_delay: 4, repair: 9}}}
      B: {capacity: 10, life: {fixed: 99}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    10: [A/leak failed, system down]
    14: [A/leak delay ended, A/leak repair started, B switched in, system up]

- name: the other modes go on ageing, and overlaps count once
  model:
    mission: 20
    components: {A: {repair: 5, modes: {x: {life: {fixed: 10}}, y: {life: {fixed: 12}, repair: 6}}}}
    structure: A
  timeline:
    10: [A/x failed, system down]
    12: [A/y failed]
    15: [A/x repaired]
    18: [A/y repaired, system up]
  expect: {component_unavailability: [0.4], mode_outage_time: [8, 0]}

- name: modes under a fault tree, with a common cause on one of them
  model:
    mission: 14
    components: {U: {count: 2, modes: {x: {life: {fixed: 10}}, y: {life: {fixed: 15}}}}}
    common_causes: {Both: {of: [U/x], beta: 1}}
    fault_tree: {top: Top, gates: {Top: {and: [U]}}}
  timeline:
    10: ["Both[U.1/x, U.2/x] failed", U.1/x failed, U.2/x failed, system down]

- name: a cause that splits the probability of a mode leaves that mode's output
  model:
    mission: 14
    components:
      U: {count: 2, capacity: 50, modes: {x: {life: {fixed: 10}, output: 0.8}, y: {life: {fixed: 15}}}}
    common_causes: {Both: {of: [U/x], beta: 1, split: probability}}
    structure: {parallel: [U]}
  timeline:
    10: ["Both[U.1/x, U.2/x] failed", system down]
  expect: {component_lost_production: [0, 0, 80]}

- name: a common cause spares a member that is stopped for planned work
  model:
    mission: 11
    components:
      A: {life: {fixed: 10}, inspection: {every: 9, duration: 5}}
      B: {life: {fixed: 10}}
    common_causes: {Both: {of: [A, B], beta: 1}}
    structure: {parallel: [A, B]}
  timeline:
    9: [A inspection started]
    10: ["Both[A, B] failed", B failed, system down]

- name: each mode inherits an inspection of its own
  model:
    mission: 15
    components:
      A:
        inspection: {every: 10, duration: 2}
        costs: {inspection: 3}
        modes: {x: *lasts, y: *lasts}
    structure: A
  timeline:
    10: [A/x inspection started, system down, A/y inspection started]
    12: [A/x inspected, A/y inspected, system up]
  expect: {cost: 6}

- name: an inspection of a mode that leaves some output stops the component
  model:
    mission: 15
    components:
      A: {capacity: 10, modes: {x: {life: {fixed: 5}, output: 0.5, inspection: {every: 10, duration: 2}}}}
    structure: A
  timeline:
    5: [A/x failed, system down]
    10: [A/x inspection started]
    12: [A/x inspected, A/x failure found]
  output: {5: 5, 10: 0, 12: 5}

- name: the repaired unit is back before the crew's next repair stops another
  model:
    mission: 17
    crews: {fitter: 1}
    components:
      A: {capacity: 10, life: {fixed: 10}, repair: 5, crew: fitter}
      B: {capacity: 10, crew: fitter, modes: {leak: {life: {fixed: 2}, output: 0.5, repair: 5}}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    10: [A failed, A repair started, B switched in]
    12: [B/leak failed, system down]
    15: [A repaired, B/leak repair started, A switched in, system up]

- name: a spare whose failure a demand reveals is back when its repair leaves some output
  model:
    mission: 12
    components:
      A: {capacity: 10, life: {fixed: 10}}
      B:
        capacity: 10
        inspection: {every: 50}
        modes: {x: {life: {fixed: 4}, repair: 5, output_in_repair: 0.5}}
    structure: {standby: {of: [A, B], dormancy: 1, revert: false}}
  timeline:
    4: [B/x failed]
    10: [A failed, B/x failure found, system down]
  output: {10: 5}

- name: preventive work is one job that renews all modes, which share its loss
  model:
    mission: 25
    spares: {kit: {stock: 2, lead_time: 99}}
    components:
      A:
        capacity: 10
        preventive: {every: 30, first: 8, duration: 4}
        spare: kit
        costs: {preventive: 5}
        modes: {x: {life: {fixed: 10}}, y: {life: {fixed: 12}}}
    structure: A
  timeline:
    8: [A preventive due, A preventive started, system down]
    12: [A renewed, system up]
    22: [A/x failed, system down]
    24: [A/y failed]
  expect: {cost: 5, spare_use: [1], mode_lost_production: [45, 25]}

- name: they also share what it goes on costing while a smaller spare runs
  model:
    mission: 20
    components:
      A: {capacity: 100, preventive: {every: 50, first: 10, duration: 2}, modes: {x: *lasts, y: *lasts}}
      B: {capacity: 70, life: {fixed: 99}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    10: [A preventive due, A preventive started, B switched in, system down]
    12: [A renewed, stop became failure]
  expect: {mode_lost_production: [150, 150]}

- name: preventive work renews a failed mode, which keeps its spare for the next repair
  model:
    mission: 27
    spares: {seal: {stock: 0, lead_time: 10}}
    components:
      A:
        capacity: 10
        preventive: {every: 50, first: 12, duration: 2}
        modes: {leak: {life: {fixed: 10}, output: 0.5, repair: 3, spare: seal}}
    structure: A
  timeline:
    10: [A/leak failed, A/leak out of stock, system down]
    12: [A preventive due, A preventive started]
    14: [A renewed, system up]
    20: [A/leak spare arrived]
    24: [A/leak failed, system down]
    27: [A/leak repaired, system up]
  expect: {spare_use: [1], spare_stockouts: [1]}

- name: preventive work goes before the modes' inspections of the same date
  model:
    mission: 15
    components:
      A:
        preventive: {every: 10, duration: 3}
        inspection: {every: 10, duration: 1}
        modes: {x: *lasts}
    structure: A
  timeline:
    10: [A preventive due, A preventive started, system down]
    13: [A renewed, system up]

- name: preventive work is skipped while a mode is in repair
  model:
    mission: 20
    components:
      A:
        capacity: 10
        preventive: {every: 12, duration: 2}
        modes: {leak: {life: {fixed: 10}, repair: 5, output_in_repair: 0.5}}
    structure: A
  timeline:
    10: [A/leak failed, system down]
    15: [A/leak repaired, system up]

- name: work by age that cannot be done falls due again when the repair ends
  model:
    mission: 20
    components:
      A:
        preventive: {age: 12, duration: 2}
        modes: {x: {life: {fixed: 10}, repair: 5}, y: *lasts}
    structure: A
  timeline:
    10: [A/x failed, system down]
    15: [A/x repaired, A preventive due, system up, A preventive started, system down]
    17: [A renewed, system up]

- name: unless the mode that was of age has failed since
  model:
    mission: 20
    components:
      A:
        preventive: {age: 12, duration: 2}
        modes: {x: {life: {fixed: 10}, repair: 5}, y: {life: {fixed: 13}, repair: 1}}
    structure: A
  timeline:
    10: [A/x failed, system down]
    13: [A/y failed]
    14: [A/y repaired]
    15: [A/x repaired, system up]

- name: a mode that stops the component drops the waiting job, and takes its place in line
  model:
    mission: 20
    spares: {kit: {stock: 0, lead_time: 7}}
    components:
      A: {preventive: {every: 50, first: 8}, spare: kit, modes: {x: {life: {fixed: 10}, repair: 2}}}
    structure: A
  timeline:
    8: [A preventive due, A out of stock]
    10: [A/x failed, system down]
    15: [A/x spare arrived]
    17: [A/x repaired, system up]
  expect: {spare_stockouts: [1], spare_wait: [7]}

- name: so does the start of a repair drop it
  model:
    mission: 20
    spares: {kit: {stock: 0, lead_time: 10}, seal: {stock: 1, lead_time: 99}}
    components:
      A:
        capacity: 10
        preventive: {every: 50, first: 8}
        spare: kit
        modes: {x: {life: {fixed: 10}, output: 0.5, repair: 2, spare: seal}}
    structure: A
  timeline:
    8: [A preventive due, A out of stock]
    10: [A/x failed, system down]
    12: [A/x repaired, system up]
    18: [A spare arrived]

# The start

- name: rule 18, nothing in the warm-up is counted
  model:
    mission: 10
    warm_up: 15
    components: {A: {life: {fixed: 10}, repair: 2, costs: {repair: 1}}}
    structure: A
  timeline:
    -5: [A failed, system down]
    -3: [A repaired, system up]
    7: [A failed, system down]
    9: [A repaired, system up]
  expect: {failures: 1, component_failures: [1], mean_availability: 0.8, cost: 1}

- name: rule 18, an age has been run, and preventive work has a first date
  model:
    mission: 20
    components:
      A: {life: {fixed: 10}, age: 7, repair: 2}
      B: {life: {fixed: 99}, preventive: {every: 10, first: 4}}
    structure: {parallel: [A, B]}
  timeline:
    3: [A failed]
    4: [B preventive due, B renewed]
    5: [A repaired]
    14: [B preventive due, B renewed]
    15: [A failed]
    17: [A repaired]

- name: events at time zero belong to the warm-up, and its start is no date
  model:
    mission: 20
    warm_up: 20
    components: {A: {life: {fixed: 99}, inspection: {every: 10}, costs: {inspection: 1}}}
    structure: A
  timeline: {-10: [A inspected], 0: [A inspected], 10: [A inspected], 20: [A inspected]}
  expect: {cost: 2}

- name: a calendar runs backwards from a late first date, but not after zero
  model:
    mission: 30
    warm_up: 20
    components: {A: {life: {fixed: 99}, inspection: {every: 10, first: 25}}}
    structure: A
  timeline: {-15: [A inspected], -5: [A inspected], 25: [A inspected]}

- name: a system that is down at time zero has failed then, and work that spans zero is not charged
  model:
    mission: 8
    warm_up: 13
    crews: {fitter: 1}
    components:
      A: {life: {fixed: 10}, repair: 5, crew: fitter, costs: {repair: 100}}
      B: {life: {fixed: 11}, repair: 4, crew: fitter, costs: {repair: 1}}
    structure: {series: [A, B]}
  timeline:
    -3: [A failed, A repair started, system down]
    -2: [B failed]
    2: [A repaired, B repair started]
    6: [B repaired, system up]
  expect:
    failures: 1
    component_failures: [0, 0]
    component_outage_time: [6, 0]
    cost: 1
    crew_wait: [4]
    crew_utilisation: [0.75]

- name: a planned outage at time zero is no failure
  model:
    mission: 8
    warm_up: 5
    components: {A: {life: {fixed: 99}, preventive: {every: 10, first: 9, duration: 3}}}
    structure: A
  timeline:
    -1: [A preventive due, A preventive started, system down]
    2: [A renewed, system up]
  expect: {failures: 0, mean_unavailability: 0.25}

- name: a demand that repeats runs backwards
  model:
    mission: 4
    warm_up: 8
    demand: {values: [10, 30], step: 5}
    components: *steady
    structure: A
  timeline:
    -5: [system down]
    0: [system up]
  expect: {failures: 0, lost_production: 0}

- name: a step at the warm-up's start has begun, whatever the rounding
  model:
    mission: 0.3
    warm_up: 0.4
    demand: {values: [10, 10, 30, 10], step: 0.4}
    components: *steady
    structure: A
  timeline: {}

- name: any other holds its first value, and age and start hold at the start of the warm-up
  model:
    mission: 4
    warm_up: 8
    demand: {steps: [[0, 10], [3, 30]]}
    components: {A: {capacity: 12, life: {fixed: 20}, age: 10}}
    structure: {series: [A, {tank: {name: T, volume: 100, start: 40}}]}
  timeline:
    2: [A failed]
  levels: {0: [56], 2: [60], 4: [20]}

- name: a fixed probability holds at the start of the warm-up
  model:
    mission: 4
    warm_up: 8
    components: {A: {life: {fixed: 99}, failed_at_start: 1, repair: 3}}
    structure: A
  timeline:
    -8: [A failed, system down]
    -5: [A repaired, system up]
  expect: {failures: 0}

- name: an age counts towards preventive work, which falls due at once if it is overdue
  model:
    mission: 10
    components:
      A: {life: {fixed: 99}, age: 5, preventive: {age: 8}}
      B: {life: {fixed: 99}, age: 9, preventive: {age: 8}}
    structure: {series: [A, B]}
  timeline:
    0: [B preventive due, B renewed]
    3: [A preventive due, A renewed]
    8: [B preventive due, B renewed]

- name: overdue work on a cold spare falls due when it starts to age
  model:
    mission: 12
    components: {A: {life: {fixed: 10}}, B: {life: {fixed: 99}, age: 9, preventive: {age: 8}}}
    structure: {standby: {of: [A, B], revert: false}}
  timeline:
    10: [A failed, B switched in, B preventive due, B renewed]

- name: an age is the virtual age of imperfect repair
  model:
    mission: 12
    components: {A: {life: {fixed: 10}, age: 4, repair: 1, restoration: {last_run: 0.5}}}
    structure: A
  timeline:
    6: [A failed, system down]
    7: [A repaired, system up]
    10: [A failed, system down]
    11: [A repaired, system up]

# Going back

- name: rule 19, a unit that is back takes over, with no switch and no delay
  model:
    mission: 30
    components:
      Mains: {life: {fixed: 10}, repair: 5}
      Generator: {life: {fixed: 6}}
    structure: {standby: {of: [Mains, Generator], revert: true, switch_delay: 1}}
  timeline:
    10: [Mains failed, Generator switch started, system down]
    11: [Generator switched in, system up]
    15: [Mains repaired, Mains took over]
    25: [Mains failed, Generator switch started, system down]
    26: [Generator switched in, system up]
    28: [Generator failed, system down]
    30: [Mains repaired, system up]

- name: rule 19, the last running unit gives way
  model:
    mission: 19
    components:
      A: {life: {fixed: 10}, repair: 5}
      B: {life: {fixed: 17}}
      C: {life: {fixed: 6}}
    structure: {standby: {of: [A, B, C], need: 2, revert: true}}
  timeline:
    10: [A failed, C switched in]
    15: [A repaired, A took over]
    17: [B failed, C switched in]
    18: [C failed, system down]

- name: a unit that is back during a later one's switch-over calls it off
  model:
    mission: 20
    components: {A: {life: {fixed: 10}, repair: 2}, B: *lasts, C: *lasts}
    structure: {standby: {of: [A, B, C], need: 2, revert: true, switch_delay: 5}}
  timeline:
    10: [A failed, C switch started, system down]
    12: [A repaired, A took over, system up]
