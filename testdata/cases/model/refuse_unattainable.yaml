risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 2}}
dependence: {copula: gaussian, pearson: 0.8}
draws: 1_000
output: {draws: none}

# The message gives the range of Pearson correlations that the two marginals allow.
# expect: exit 2
# expect: says 0.66
# expect: says -0.09
