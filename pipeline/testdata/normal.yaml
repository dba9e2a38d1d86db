risks:
  - {name: fire, marginal: {family: normal, mean: 40, sd: 3}}
  - {name: motor, marginal: {family: normal, mean: 60, sd: 4}}
dependence: {copula: independent}
measures: {levels: [0.99]}
output: {draws: none}
