risks:
  - {name: a, marginal: {family: lognormal, mu: -1.28, sigma: 1.4, zero_probability: 0.7}}
  - {name: b, marginal: {family: pareto, alpha: 0.9, min: 1, deductible: 1, limit: 99}}
  - {name: c, marginal: {family: gpd, xi: 0.4, scale: 7, shift: 10}}
  - {name: d, marginal: {family: weibull, shape: 0.5, scale: 2}}
  - {name: e, marginal: {family: beta, alpha: 0.5, beta: 3}}
  - {name: f, marginal: {family: student_t, df: 4, scale: 2}}
  - {name: g, marginal: {family: negative_binomial, mean: 4, sd: 3}}
dependence: {copula: independent}
measures:
  exceedance:
    - {name: a_pays, nodes: [a], above: 0}
    - {name: c_large, nodes: [c], above: 50}
draws: 2_000_000
output: {draws: none}

# Exact figures of several families, with and without terms.
# expect: measures node=a measure=var level=0.99 -> value 3.62364523 +- 3.6e-06
# expect: measures node=b measure=var level=0.995 -> value 99 +- 9.9e-05
# expect: measures node=b measure=mean -> value 5.84893192 +- 5.8e-06
# expect: measures node=c measure=var level=0.99 -> value 102.917535 +- 0.0001
# expect: measures node=d measure=var level=0.99 -> value 42.4151849 +- 4.2e-05
# expect: measures node=e measure=var level=0.99 -> value 0.696125948 +- 7e-07
# expect: measures node=f measure=var level=0.99 -> value 7.49389478 +- 7.5e-06
# expect: measures node=g measure=var level=0.99 -> value 13 +- 1.3e-05
# expect: exceedance name=a_pays -> probability 0.3 +- 0.0016
# expect: exceedance name=c_large -> probability 0.0511005424 +- 0.00078
