risks:
  - {name: motor, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: motor, marginal: {family: lognormal, mu: 0, sigma: 1}}
dependence: {copula: independent}
draws: 1_000
output: {draws: none}

# Two risks may not have one name.
# expect: exit 2
# expect: says motor
