risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 10}, loadings: {economy: 0.3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 20}, loadings: {economy: 0.6}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 5}, loadings: {economy: 0.8}, weight: -1}
  - {name: d, marginal: {family: normal, mean: 0, sd: 8}, loadings: {economy: -0.4}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures: {levels: [0.995]}
draws: 2_000_000
output: {draws: none}

# The total is normal. The short position c lowers it, and so gets a negative share.
# expect: measures node=total measure=var level=0.995 -> value 55.8782815 +- 0.4
# expect: measures node=total measure=es level=0.995 -> value 62.7359577 +- 0.61
# expect: measures node=total measure=sd -> value 21.6933169 +- 0.064
# expect: measures node=a measure=var level=0.995 -> value 25.758293 +- 2.6e-05
# expect: measures node=b measure=es level=0.995 -> value 57.8389721 +- 5.8e-05
# expect: measures node=total measure=var_comonotonic level=0.995 -> value 110.76066 +- 0.00011
# expect: allocation node=a measure=es level=0.995 -> value 15.25073 +- 0.51
# expect: allocation node=c measure=es level=0.995 -> value -2.95949482 +- 0.28
# expect: allocation node=b measure=var level=0.995 -> value 41.5109375 +- 3.5
