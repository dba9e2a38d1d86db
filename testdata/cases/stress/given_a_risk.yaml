risks:
  - {name: a, marginal: {family: uniform, min: 0, max: 1}}
  - {name: b, marginal: {family: uniform, min: 0, max: 1}}
dependence: {copula: gumbel, theta: 2}
measures:
  exceedance:
    - {name: b_high, nodes: [b], above: 0.95}
scenarios: [{name: a_high, given: {a: {above_level: 0.95}}}]
draws: 500_000
output: {draws: none}

# The probability is (1 - 2 x 0.95 + C(0.95, 0.95)) / 0.05 for the Gumbel copula C.
# expect: exceedance scenario=a_high name=b_high -> probability 0.600576986 +- 0.0035
