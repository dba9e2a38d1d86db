risks:
  - {name: a, marginal: {family: lomax, alpha: 0.9, scale: 1}}
  - {name: b, marginal: {family: lomax, alpha: 1.8, scale: 1}}
  - {name: c, marginal: {family: lomax, alpha: 2.6, scale: 1}}
  - {name: d, marginal: {family: lomax, alpha: 3.3, scale: 1}}
  - {name: e, marginal: {family: lomax, alpha: 4, scale: 1}}
dependence: {copula: clayton, theta: 0.3}
measures:
  exceedance:
    - {name: s10, nodes: [total], below: 10}
    - {name: s1000, nodes: [total], below: 1000}
draws: 2_000_000
output: {draws: none}

# The distribution of the sum, as published by Arbenz, Embrechts and Puccetti (2011).
# expect: exceedance name=s10 -> probability 0.824132635 +- 0.0013
# expect: exceedance name=s1000 -> probability 0.99793073 +- 0.00016
