draws: 20_000
risks:
  - {name: first, obligor: book, marginal: &price {family: lognormal, mean: 1e6, cv: 0.5}, weight: 0.1}
  - {name: second, obligor: book, marginal: *price, weight: 0.2}
  - {name: hedge, obligor: book, marginal: *price, weight: -0.3}
  - {name: fee, group: fixed, marginal: {family: constant, value: 1.1}, weight: 3}
  - {name: refund, group: fixed, marginal: {family: constant, value: 3.3}, weight: -1}
dependence: {copula: independent}
measures:
  exceedance:
    - {name: loss, nodes: [total], above: 0}
    - {name: gain, nodes: [total], below: 0}
    - {name: fixed_loss, nodes: [fixed], above: 0}
limits: [{node: total, measure: var, level: 0.99, max: 0}]
scenarios: [{name: nearly, scale: {hedge: 0.999999}}]
output: {draws: none}

# The legs cancel, and what rounding leaves is neither a loss nor a gain. A millionth of the position is one.
# expect: exceedance name=loss -> probability 0 +- 0
# expect: exceedance name=gain -> probability 0 +- 0
# expect: exceedance name=fixed_loss -> probability 0 +- 0
# expect: exceedance scenario=nearly name=loss -> probability 1 +- 0
