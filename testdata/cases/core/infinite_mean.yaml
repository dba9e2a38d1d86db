risks:
  - {name: a, marginal: {family: pareto, alpha: 0.9, min: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 1}}
dependence: {copula: independent}
draws: 2_000_000
output: {draws: none}

# Alpha 0.9 leaves quantiles finite and the mean infinite. The other risk keeps its figures.
# expect: measures node=a measure=var level=0.99 -> value 166.810054 +- 0.00017
# expect: measures node=a measure=es level=0.99 -> value null
# expect: measures node=total measure=mean -> value null
# expect: measures node=total measure=es level=0.99 -> value null
# expect: measures node=b measure=mean -> value 1.64872127 +- 1.6e-06
# expect: says infinite
