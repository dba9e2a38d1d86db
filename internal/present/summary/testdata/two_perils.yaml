# Both perils strike in the same one year of ten.
unit: EUR m
risks:
  - {name: storm, group: weather, marginal: {family: discrete, values: [0, 300], probabilities: [0.9, 0.1]}}
  - {name: flood, group: weather, marginal: {family: discrete, values: [0, 100], probabilities: [0.9, 0.1]}}
  - {name: costs, marginal: {family: constant, value: 20}}
dependence: {copula: comonotonic}
scenarios:
  - {name: worse_storms, scale: {storm: 1.5}}
limits:
  - {node: total, measure: capital, level: 0.99, max: 400, scenario: all}
