risks:
  - {name: a, marginal: {family: lomax, alpha: 0.9, scale: 1}}
  - {name: b, marginal: {family: lomax, alpha: 1.8, scale: 1}}
dependence: {copula: clayton, theta: 1.2}
measures:
  exceedance:
    - {name: s1, nodes: [total], below: 1}
    - {name: s100, nodes: [total], below: 100}
draws: 2_000_000
output: {draws: none}

# The distribution of the sum, as published by Arbenz, Embrechts and Puccetti (2011).
# expect: exceedance name=s1 -> probability 0.315835041 +- 0.0016
# expect: exceedance name=s100 -> probability 0.983690399 +- 0.00045
