# Nothing varies, and there are hardly any draws.
draws: 3
risks:
  - {name: nothing, marginal: {family: constant, value: 0}}
  - {name: nothing_more, marginal: {family: constant, value: 0}}
dependence: {copula: independent}
measures:
  exceedance:
    - {name: never, nodes: [nothing, nothing_more], above: 1}
scenarios:
  - {name: same, scale: {total: 2}}
