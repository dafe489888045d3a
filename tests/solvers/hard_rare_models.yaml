# Models that defeat simple failure biasing. The expected values come from simcore.exact.
- name: a long mission with thousands of harmless failures
  histories: 4000
  model:
    mission: 100000.0
    components:
      N: {count: 2, life: {exponential: {rate: 0.05}}, repair: {exponential: {rate: 1}}}
      U: {count: 2, life: {exponential: {rate: 1e-08}}, repair: {exponential: {rate: 0.01}}}
    structure: {parallel: [N, U]}
- name: cuts that differ in order and rate
  model:
    mission: 1000
    components:
      A: {life: {exponential: {rate: 1e-12}}, repair: {exponential: {rate: 0.01}}}
      B: {count: 2, life: {exponential: {rate: 3e-07}}, repair: {exponential: {rate: 0.1}}}
      C: {count: 4, life: {exponential: {rate: 0.001}}, repair: {exponential: {rate: 2}}}
    structure: {series: [A, {parallel: [B]}, {parallel: [C]}]}
- name: a crew that a long job outside the cut ties up
  model:
    mission: 1000
    crews: {c: 1}
    components:
      B: {count: 2, life: {exponential: {rate: 1e-08}}, repair: {exponential: {rate: 0.005}}, crew: c}
      C: {count: 3, life: {exponential: {rate: 0.0001}}, repair: {exponential: {rate: 2}}, crew: c}
    structure: {series: [{parallel: [B]}, {parallel: [C]}]}
- name: repairs of very different lengths
  model:
    mission: 1000
    components:
      A: {life: {exponential: {rate: 1e-05}}, repair: {exponential: {rate: 0.001}}}
      B: {life: {exponential: {rate: 0.0001}}, repair: {exponential: {rate: 10}}}
      C: {life: {exponential: {rate: 0.001}}, repair: {exponential: {rate: 0.1}}}
      D: {life: {exponential: {rate: 1e-05}}}
    structure: {parallel: [A, B, C, D]}
- name: cold standby that wears out
  model:
    mission: 1000
    components:
      U: {count: 4, life: {weibull: {shape: 3, scale: 3000}}}
    structure: {standby: {of: [U]}}
- name: cold standby with infant mortality
  model:
    mission: 1
    components:
      U: {count: 3, life: {weibull: {shape: 0.5, scale: 10000000.0}}}
    structure: {standby: {of: [U]}}
- name: hazards from tables
  model:
    mission: 1000
    components:
      U: {life: {lognormal: {mu: 8, sigma: 1}}}
      V: {life: {gamma: {shape: 2, scale: 9000}}}
      W: {life: {normal: {mean: 2000, sd: 500}}}
    structure: {standby: {of: [U, V, W]}}
- name: a cut of eleven
  model:
    mission: 1000
    components:
      U: {count: 30, life: {weibull: {shape: 2, scale: 8000}}}
    structure: {k_of_n: {need: 20, of: [U]}}
- name: a switch that rarely fails
  model:
    mission: 1000
    crews: {c: 1}
    components:
      U: {count: 4, life: {exponential: {rate: 0.0001}}, repair: {exponential: {rate: 0.1}}, crew: c}
    structure: {standby: {of: [U], need: 2, dormancy: 0.1, switch_success: 0.99999}}
- name: common causes
  model:
    mission: 1000
    crews: {c: 1}
    components:
      U: {count: 4, life: {exponential: {rate: 1e-05}}, repair: {exponential: {rate: 0.1}}, crew: c}
    common_causes: {g: {of: [U], mgl: [0.001, 0.0001]}}
    structure: {parallel: [U]}
- name: a network
  model:
    mission: 1000
    components:
      U: {count: 7, life: {exponential: {rate: 1e-06}}, repair: {exponential: {rate: 0.1}}}
    structure: {network: {source: s, sink: t, links: [[s, a, U.1], [s, b, U.2], [a, b, U.3], [a, t, U.4], [b, t, U.5], [s, c, U.6], [c, t, U.7]]}}
- name: hidden failures
  known: [mean_unavailability]
  model:
    mission: 20000
    components:
      U: {count: 3, life: {exponential: {rate: 1e-06}}, repair: {fixed: 8}, inspection: {every: 730}}
    structure: {parallel: [U]}
- name: a fragile spare that an earlier failure has left running
  model:
    mission: 8760
    components:
      A: {life: {exponential: {rate: 1.0e-07}}, repair: {exponential: {mean: 10}}}
      B: {life: {exponential: {rate: 0.001}}, repair: {exponential: {mean: 100}}}
    structure: {standby: {of: [A, B], switch_success: 0.99}}
- name: two crews that long jobs both tie up
  model:
    mission: 8760
    crews: {c: 2}
    components:
      A: {count: 3, crew: c, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 2}}}
      S: {count: 4, crew: c, life: {exponential: {rate: 1.0e-06}}, repair: {exponential: {mean: 500}}}
    structure: {series: [{parallel: [A]}, {parallel: [S]}]}
- name: a unit that fails all the time, behind two that seldom do
  histories: 10000
  model:
    mission: 8760
    components:
      G: {life: {exponential: {rate: 0.01}}, repair: {exponential: {mean: 1}}}
      N: {count: 2, life: {exponential: {rate: 1.0e-08}}}
    structure: {parallel: [G, N]}
- name: three crews that long jobs all tie up
  model:
    mission: 8760
    crews: {c: 3}
    components:
      A: {count: 3, crew: c, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 0.02}}}
      S: {count: 3, crew: c, life: {exponential: {rate: 2.0e-05}}, repair: {exponential: {mean: 500}}}
    structure: {parallel: [A]}
- name: a common cause that ties up every crew
  model:
    mission: 8760
    crews: {c: 2}
    components:
      P: {count: 3, crew: c, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 2}}}
      F: {count: 2, crew: c, life: {exponential: {rate: 1.0e-06}}, repair: {exponential: {mean: 500}}}
    common_causes: {c: {of: [F], beta: 0.1}}
    structure: {parallel: [P]}
- name: a rare long outage beside common short ones
  model:
    mission: 8760
    components:
      Reset: {life: {exponential: {rate: 0.002}}, repair: {exponential: {mean: 0.002}}}
      T: {count: 2, life: {exponential: {rate: 3.0e-07}}, repair: {exponential: {mean: 4000}}}
    structure: {series: [Reset, {parallel: [T]}]}
- name: a common short outage that a rare long job draws out
  model:
    mission: 8760
    crews: {c: 1}
    components:
      Reset: {crew: c, life: {exponential: {rate: 0.002}}, repair: {exponential: {mean: 0.002}}}
      T: {crew: c, life: {exponential: {rate: 1.0e-09}}, repair: {exponential: {mean: 4000}}}
    structure: Reset
- name: a logistic delay with a long tail
  known: [mean_unavailability]
  model:
    mission: 8760
    components:
      P:
        count: 3
        life: {exponential: {rate: 1.0e-05}}
        repair: {exponential: {mean: 2}}
        logistic_delay: {lognormal: {mu: 1, sigma: 2}}
    structure: {parallel: [P]}
- name: a generator left running by two feeds that failed together
  histories: 100000
  model:
    mission: 8760
    components:
      Feed: {count: 2, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 6}}}
      G: {life: {exponential: {rate: 0.001}}, repair: {exponential: {mean: 48}}}
    structure: {standby: {of: [{parallel: [Feed]}, G], switch_success: 0.99}}
- name: a generator left running by a failed switch between two feeds
  histories: 100000
  model:
    mission: 8760
    components:
      Feed: {count: 2, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 6}}}
      G: {life: {exponential: {rate: 0.001}}, repair: {exponential: {mean: 48}}}
    structure:
      standby: {of: [{standby: {of: [Feed], switch_success: 0.999}}, G], switch_success: 0.99}
- name: a common cause that queues many short jobs
  model:
    mission: 8760
    crews: {c: 1}
    components:
      P: {count: 4, crew: c, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 10}}}
      F: {count: 10, crew: c, life: {exponential: {rate: 1.0e-05}}, repair: {exponential: {mean: 15}}}
    common_causes: {c: {of: [F], beta: 0.3}}
    structure: {parallel: [P]}
- name: a fragile spare whose own failure meets a failed inner switch
  model:
    mission: 8760
    components:
      A: {count: 2, life: {exponential: {rate: 2.0e-06}}, repair: {exponential: {mean: 200}}}
      G: {count: 2, life: {exponential: {rate: 0.001}}, repair: {exponential: {mean: 20}}}
    structure:
      standby: {of: [{standby: {of: [A.1, G.1, A.2], switch_success: 0.99}}, G.2], switch_success: 0.95}
