# A spread that is tiny against the mean, from a matrix that needs repair.
draws: 100_000
risks:
  - {name: a, marginal: {family: normal, mean: 10000, sd: 2}}
  - {name: b, marginal: {family: normal, mean: 10000, sd: 3}}
  - {name: c, marginal: {family: poisson, mean: 2}}
dependence:
  copula: gaussian
  rho: [[1, 0.9, 0.7], [0.9, 1, -0.4], [0.7, -0.4, 1]]
  repair: nearest
