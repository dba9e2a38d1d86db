risks:
  - {name: a, marginal: {family: gamma, shape: 0.01, scale: 1}}
  - {name: b, marginal: {family: gamma, shape: 300000, rate: 1}}
dependence: {copula: gaussian, rho: 0.5}
measures:
  exceedance:
    - {name: tiny, nodes: [a], above: 0.26505255}
    - {name: huge, nodes: [b], above: 301412.718}
    - {name: negative, nodes: [a], below: 0}
draws: 2_000_000
output: {draws: none}

# Shapes of 0.01 and 300,000 strain both the exact quantile and its table.
# expect: measures node=a measure=var level=0.99 -> value 0.26505255 +- 2.7e-07
# expect: measures node=b measure=var level=0.995 -> value 301412.718 +- 0.3
# expect: exceedance name=tiny -> probability 0.01 +- 0.00035
# expect: exceedance name=huge -> probability 0.005 +- 0.00025
# expect: exceedance name=negative -> probability 0 +- 1e-12
