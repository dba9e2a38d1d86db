# A made-up job so small that its time is the program's start-up.
name: small
draws: 1000
risks:
  - {name: motor, marginal: {family: lognormal, mean: 100, cv: 0.2}}
  - {name: liability, marginal: {family: gamma, mean: 50, cv: 0.5}}
  - {name: storm, marginal: {family: pareto, alpha: 2.5, min: 10}}
dependence: {copula: t, df: 5, rho: 0.3}
