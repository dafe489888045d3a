simcore: 1
name: Units and short forms
study: {author: Reliability team, date: March 2025, revision: B}
mission: 2 y
components:
  Fan: {mtbf: 6 months, mttr: 90 min, source: Site records}
  Relay:
    modes:
      stuck: {failure_rate: 300 FIT, repair: 2 d, source: Data sheet}
      open: {failure_rate: 25 per 1e6 h, mttr: 4}
structure: {series: [Fan, Relay]}
