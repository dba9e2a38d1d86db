risks:
  - {name: a, marginal: {family: compound, frequency: {family: poisson, mean: 3}, severity: {family: gamma, shape: 2, scale: 50}}}
measures:
  levels: [0.995]
  exceedance:
    - {name: none, nodes: [a], below: 1.0e-9}
draws: 2_000_000
output: {draws: none}

# Given n claims the sum is gamma with shape 2n. No claim at all has probability exp(-3).
# expect: measures node=a measure=var level=0.995 -> value 1019.45129 +- 1
# expect: measures node=total measure=var level=0.995 -> value 1019.45129 +- 8.2
# expect: exceedance name=none -> probability 0.0497870684 +- 0.00077
