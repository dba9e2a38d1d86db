risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, repair: nearest, rho: [[1, 1, 0], [1, 1, 1], [0, 1, 1]]}
draws: 2_000_000
output: {draws: none}

# The three-by-three example of Higham (2002). The total's variance is the sum of the repaired entries.
# expect: measures node=total measure=sd -> value 2.52137971 +- 0.0082
# expect: says 0.52
