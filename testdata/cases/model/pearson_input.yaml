risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 0.3}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 0.8}}
dependence: {copula: gaussian, pearson: 0.7}
draws: 20_000_000
output: {draws: none}

# The total's variance follows from the two variances and the Pearson correlation alone.
# expect: measures node=total measure=sd -> value 1.54569762 +- 0.0054
