risks:
  - {name: a, marginal: {family: curve, return_periods: [10, 100, 250], losses: [40, 200, 500]}}
measures:
  levels: [0.995]
  exceedance:
    - {name: over_120, nodes: [a], above: 120}
    - {name: over_20, nodes: [a], above: 20}
draws: 2_000_000
output: {draws: none}

# Between two points of the curve, the loss is interpolated in the logarithm of the return period.
# expect: measures node=a measure=var level=0.995 -> value 426.941239 +- 0.00043
# expect: exceedance name=over_120 -> probability 0.0316227766 +- 0.00062
# expect: exceedance name=over_20 -> probability 0.316227766 +- 0.0016
