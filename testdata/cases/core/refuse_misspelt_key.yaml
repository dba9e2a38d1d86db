risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigam: 2}}
dependence: {copula: independent}
draws: 1_000
output: {draws: none}

# A slip of the fingers in a nested key gets its line and a suggestion.
# expect: exit 2
# expect: says refuse_misspelt_key.yaml:3
# expect: says sigam
# expect: says sigma
