risks:
  - {name: a, marginal: {family: pareto, alpha: 2, min: 1}}
  - {name: b, marginal: {family: uniform, min: 0, max: 1}}
dependence: {copula: frank, theta: 98.11}
measures:
  exceedance:
    - {name: both, nodes: [a, b], level: 0.95}
    - {name: low, nodes: [a, b], level: 0.95, tail: lower}
    - {name: margin, nodes: [a], above: 10}
    - {name: half, nodes: [b], below: 0.5}
draws: 2_000_000
output: {draws: none}

# The two joint events are values of the copula's distribution function. The other two check the marginals.
# expect: exceedance name=both -> probability 0.0429728118 +- 0.00072
# expect: exceedance name=low -> probability 0.0429728118 +- 0.00072
# expect: exceedance name=margin -> probability 0.01 +- 0.00035
# expect: exceedance name=half -> probability 0.5 +- 0.0018
