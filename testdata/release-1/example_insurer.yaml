draws: 5000
name: insurer
unit: EUR m
seed: 42
risks:
  - name: motor
    group: non_life/retail
    marginal: {family: lognormal, mean: 420, cv: 0.09}
  - name: household
    group: non_life/retail
    marginal: {family: gamma, mean: 180, cv: 0.12}
  - name: liability
    group: non_life/commercial
    marginal: {family: lognormal, mean: 190, cv: 0.2}
  - name: fire
    group: non_life/commercial
    marginal: {family: gamma, mean: 140, cv: 0.25}
  - name: storm
    group: non_life/catastrophe
    marginal: {family: pareto, alpha: 1.8, min: 12, limit: 600}
  - name: flood
    group: non_life/catastrophe
    marginal: {family: pareto, alpha: 1.6, min: 5, limit: 400}
  - name: mortality
    group: life
    marginal: {family: gamma, mean: 95, sd: 14}
  - name: longevity
    group: life
    marginal: {family: lognormal, mean: 150, sd: 16}
  - name: equities
    group: investments
    marginal: {family: student_t, df: 5, location: 6%, scale: 12%}
    weight: -450
  - name: bonds
    group: investments
    marginal: {family: normal, mean: 2.5%, sd: 2.5%}
    weight: -1800
dependence:
  copula: t
  df: 6
  between: losses
  rho:
    default: 0.15
    pairs:
      - [motor, liability, 0.5]
      - [motor, household, 0.25]
      - [household, fire, 0.4]
      - [household, storm, 0.4]
      - [household, flood, 0.3]
      - [storm, flood, 0.4]
      - [mortality, longevity, -0.25]
      - [equities, bonds, 0.5]
measures:
  levels: [0.99, 0.995]
  exceedance:
    - {name: storm_and_crash, nodes: [storm, equities], level: 0.99}
    - {name: ruin, nodes: [total], above: 2000}
scenarios:
  - name: claims_inflation
    inflate: {non_life: 1.1}
  - name: fatter_tails
    dependence: {df: 3}
  - name: market_crash
    given: {equities: {below_level: 0.05}}
limits:
  - {node: total, measure: capital, level: 0.995, max: 750}
output:
  draws: tail
