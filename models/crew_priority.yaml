simcore: 1
name: Warm standby pumps, and a valve that is repaired first
description: The valve has no spare, so it goes to the head of the fitters' queue.
time_unit: h
mission: 2000

crews: {fitters: 1}

components:
  Pump:
    count: 3
    life: {exponential: {mean: 300}}
    repair: {exponential: {mean: 40}}
    crew: fitters
  Valve:
    life: {exponential: {mean: 900}}
    repair: {exponential: {mean: 10}}
    crew: fitters
    priority: 1        # above the pumps' 0; a repair under way is still finished first

structure:
  series:
    - standby: {of: [Pump], need: 2, dormancy: 0.25, switch_success: 0.9}
    - Valve

# From the Markov chain on the states of the units and of the queue.
expected:
  mean_unavailability: 0.09477599
  failures: 5.486221
  mttf: 355.5125
