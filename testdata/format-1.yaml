# A made-up job that puts rows in every table of a run.
name: format_sample
unit: EUR m
seed: 7
draws: 1000
risks:
  - {name: motor, group: non_life, marginal: {family: lognormal, mean: 120, cv: 0.15}, loadings: {economy: -0.3}}
  - {name: Sturm Süd, group: non_life, marginal: {family: pareto, alpha: 1.5, min: 10}}
  - {name: equities, marginal: {family: normal, mean: 0.05, sd: 0.2}, weight: -200, loadings: {economy: 0.8}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
layers:
  - {name: cover, of: Sturm Süd, attach: 30, limit: 100, ceded: true}
measures:
  levels: [0.9]
  exceedance:
    - {name: both_bad, nodes: [non_life, equities], level: 0.9}
scenarios:
  - {name: recession, given: {economy: {below_level: 0.1}}}
limits:
  - {node: total, measure: var, level: 0.9, max: 500}
output: {draws: all}
