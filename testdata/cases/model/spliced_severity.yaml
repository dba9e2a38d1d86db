risks:
  - {name: a, marginal: {family: mixture, probabilities: [0.9, 0.1], components: [{family: lognormal, mu: 1, sigma: 1, truncate: {min: 1, max: 10}}, {family: gpd, xi: 0.5, scale: 7, shift: 10}]}}
measures:
  exceedance:
    - {name: over_5, nodes: [a], above: 5}
draws: 2_000_000
output: {draws: none}

# A mixture whose two parts meet at 10: the quantile lies in the tail, the event in the body.
# expect: measures node=a measure=var level=0.99 -> value 40.2718872 +- 4e-05
# expect: exceedance name=over_5 -> probability 0.311121933 +- 0.0016
