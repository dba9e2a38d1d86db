draws: 5000
name: starter
unit: EUR m
seed: 1
risks:
  - name: motor
    group: insurance
    marginal: {family: lognormal, mean: 120, cv: 0.15}
  - name: property
    group: insurance
    marginal: {family: gamma, mean: 80, sd: 20}
  - name: storm
    group: insurance
    marginal: {family: pareto, alpha: 2.5, min: 8, limit: 400}
  - name: equities
    marginal: {family: student_t, df: 4, location: 5%, scale: 12%}
    weight: -200
dependence:
  copula: t
  df: 6
  between: losses
  rho:
    default: 0.25
    pairs:
      - [property, storm, 0.5]
      - [storm, equities, 0]
measures:
  levels: [99%, 99.5%]
  exceedance:
    - {name: storm_and_crash, nodes: [storm, equities], level: 99%}
scenarios:
  - {name: claims_inflation, inflate: {insurance: 1.1}}
  - {name: market_crash, given: {equities: {below_level: 1%}}}
limits:
  - {node: total, measure: capital, level: 99.5%, max: 400}
output:
  draws: all
