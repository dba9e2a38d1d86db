risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 100}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 20}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 60}}
  - {name: d, marginal: {family: normal, mean: 0, sd: 15}}
  - {name: e, marginal: {family: normal, mean: 0, sd: 80}}
dependence:
  copula: gaussian
  rho: {default: 0.25, pairs: [[b, e, 0.5], [c, e, 0], [e, d, 0]]}
measures: {levels: [0.995]}
draws: 2_000_000
output: {draws: none}

# The total is normal, so its measures and their Euler shares follow from the covariance matrix.
# expect: measures node=total measure=var level=0.995 -> value 462.036577 +- 3
# expect: measures node=total measure=es level=0.995 -> value 518.740132 +- 4.1
# expect: measures node=total measure=sd -> value 179.373911 +- 0.55
# expect: measures node=a measure=var level=0.995 -> value 257.58293 +- 0.00026
# expect: measures node=b measure=es level=0.995 -> value 57.8389721 +- 5.8e-05
# expect: measures node=total measure=var_comonotonic level=0.995 -> value 708.353058 +- 0.00071
# expect: allocation node=a measure=es level=0.995 -> value 231.760354 +- 4
# expect: allocation node=c measure=es level=0.995 -> value 90.6888343 +- 2.9
# expect: allocation node=b measure=var level=0.995 -> value 29.7972307 +- 6.6
