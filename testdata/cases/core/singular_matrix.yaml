risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 1}}
dependence: {copula: gaussian, rho: [[1, 1], [1, 1]]}
draws: 2_000_000
output: {draws: none}

# Correlation 1 has a zero eigenvalue and is still allowed. The total is twice one risk.
# expect: measures node=total measure=var level=0.99 -> value 20.4809473 +- 0.34
