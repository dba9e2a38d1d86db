# The best and worst VaR of three risks.
draws: 5000
risks:
  - {name: motor, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: property, marginal: {family: gamma, mean: 8, cv: 0.7}}
  - {name: storm, marginal: {family: weibull, shape: 0.8, scale: 5}}
dependence: {copula: independent}
measures:
  levels: [0.95]
  bounds: true
