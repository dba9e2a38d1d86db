risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 4}, weight: -1}
dependence: {copula: gaussian, rho: 0.25}
draws: 1_000
output: {draws: none}

# One loss rises with its value and one falls, so the sign of the correlation is open.
# expect: exit 2
# expect: says between
