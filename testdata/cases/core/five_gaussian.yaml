risks:
  - {name: a, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
  - {name: c, marginal: {family: pareto, alpha: 3, min: 2}}
  - {name: d, marginal: {family: gamma, mean: 5, cv: 1.5}}
  - {name: e, marginal: {family: lognormal, mean: 10, sd: 4}}
dependence: {copula: gaussian, tau: 0.3333333333333333}
measures:
  exceedance:
    - {name: all_five, nodes: [a, b, c, d, e], level: 0.99}
periods_per_year: 260
draws: 20_000_000
output: {draws: none}

# Tau 1/3 is rho 0.5. The joint probability is a one-dimensional integral over the common factor.
# expect: exceedance name=all_five -> probability 7.47950771e-05 +- 9.7e-06
# expect: exceedance name=all_five -> return_period 51.4225534 +- 7.7
# expect: exceedance name=all_five -> independent 1e-10 +- 6e-12
