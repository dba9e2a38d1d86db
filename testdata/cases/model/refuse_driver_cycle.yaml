risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, drivers: [{name: rates, loadings: {housing: 0.5}}, {name: housing, loadings: {rates: 0.5}}]}
draws: 1_000
output: {draws: none}

# The message names both drivers of the cycle.
# expect: exit 2
# expect: says rates
# expect: says housing
# expect: says cycle
