risks:
  - {name: a, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
  - {name: c, marginal: {family: pareto, alpha: 3, min: 2}}
  - {name: d, marginal: {family: gamma, mean: 5, cv: 1.5}}
  - {name: e, marginal: {family: lognormal, mean: 10, sd: 4}}
dependence: {copula: t, df: 3, rho: 0.5}
measures:
  exceedance:
    - {name: all_five, nodes: [a, b, c, d, e], level: 0.99}
draws: 10_000_000
output: {draws: none}

# The event of five_gaussian.yaml with a t copula, by quadrature over the factor and the mixing variable.
# expect: exceedance name=all_five -> probability 0.000773472435 +- 4.4e-05
