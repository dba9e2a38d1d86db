risks:
  - {name: a, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
  - {name: c, marginal: {family: pareto, alpha: 3, min: 2}}
  - {name: d, marginal: {family: gamma, mean: 5, cv: 1.5}}
  - {name: e, marginal: {family: lognormal, mean: 10, sd: 4}}
dependence: {copula: gaussian, rho: -0.5}
draws: 1_000
output: {draws: none}

# The least correlation that five risks can share is -0.25.
# expect: exit 2
# expect: says eigenvalue
# expect: says repair
