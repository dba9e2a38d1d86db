# A made-up job with something for every table. Its draws do not fill their last block.
unit: EUR m
draws: 20_001
risks:
  - {name: motor, group: non_life, marginal: {family: lognormal, mean: 120, cv: 0.15}, loadings: {economy: 0.5}}
  - {name: storm, group: non_life, marginal: {family: pareto, alpha: 2.5, min: 8, limit: 400}}
  - {name: Credit (EU), marginal: {family: gamma, shape: 2, scale: 10}, loadings: {economy: 0.7}}
dependence:
  copula: t
  df: 5
  drivers: [{name: economy}]
measures:
  levels: [0.95, 0.99]
  exceedance:
    - {name: both, nodes: [motor, storm], level: 0.95}
    - {name: by_group, nodes: [non_life, Credit (EU)], level: 0.95}
scenarios:
  - {name: inflation, scale: {non_life: 1.1}}
  - {name: apart, dependence: {copula: independent}}
limits:
  - {node: total, measure: var, level: 0.99, max: 1000}
