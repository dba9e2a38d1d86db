risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 1}}
draws: 1_000
output: {draws: none}

# A job of two risks has to state their dependence, even if there is none.
# expect: exit 2
# expect: says dependence
