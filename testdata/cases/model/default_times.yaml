risks:
  - {name: a, marginal: {family: default_time, hazard: 0.01}}
  - {name: b, marginal: {family: default_time, hazard: 0.01}}
dependence: {copula: gaussian, rho: 0.5}
measures:
  exceedance:
    - {name: both, nodes: [a, b], below: 5}
    - {name: first, nodes: [a, b], below: 5, at_least: 1}
draws: 2_000_000
output: {draws: none}

# Both and either of two default times fall within five years: bivariate normal probabilities.
# expect: exceedance name=both -> probability 0.0117707729 +- 0.00038
# expect: exceedance name=first -> probability 0.0857703781 +- 0.00099
