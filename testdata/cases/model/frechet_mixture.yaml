risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: frechet, theta: 0.5}
draws: 2_000_000
output: {draws: none}

# Half the time the sum is twice one normal and otherwise 0: uncorrelated, yet far from independent.
# expect: measures node=total measure=var level=0.99 -> value 4.10749782 +- 0.042
# expect: measures node=total measure=sd -> value 1.41421356 +- 0.0071
