version: 1
name: format-1-ties
seed: 1
draws: 1000
periods_per_year: 1
risks:
  - name: truncated
    marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: constant, value: 0.7}, truncate: {min: 2.1}}
  - name: at_a_level
    marginal:
      family: compound
      frequency: {family: discrete, values: [0, 1, 2, 3], probabilities: [0.8, 0.15, 0.04, 0.01]}
      severity: {family: constant, value: 50}
  - {name: deducted, marginal: {family: discrete, values: [0, 100, 200], deductible: 110}}
  - {name: fee, group: hedged, marginal: {family: constant, value: 1.1}, weight: 3}
  - {name: refund, group: hedged, marginal: {family: constant, value: 3.3}, weight: -1}
  - name: nested
    marginal:
      family: mixture
      probabilities: [0.5, 0.5]
      components:
        - {family: exponential, mean: 1}
        - {family: mixture, probabilities: [0.5, 0.5], components: [{family: exponential, mean: 10}, {family: exponential, mean: 100}]}
dependence:
  copula: independent
measures:
  levels: [0.95]
  exceedance: [{name: paid, nodes: [deducted], above: 0}, {name: unhedged, nodes: [hedged], above: 0}]
scenarios:
  - {name: stress, multiply: {nested: {components.0.mean: 2}}, inflate: {deducted: 1.1}}
output:
  draws: none
  format: parquet
