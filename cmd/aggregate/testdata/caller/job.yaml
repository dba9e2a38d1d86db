risks:
  - {name: motor, marginal: {family: lognormal, mean: 100, cv: 0.2}}
  - {name: fire, marginal: {family: gamma, mean: 40, cv: 0.8}}
dependence: {copula: gaussian, rho: 0.3}
scenarios: [{name: doubled, scale: {total: 2}}]
