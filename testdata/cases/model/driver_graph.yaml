risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 10}, loadings: {us: 0.5, eu: 0.3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 20}, loadings: {world: 0.2, eu: 0.6}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 15}, loadings: {us: 0.7}}
dependence: {copula: gaussian, drivers: [{name: world}, {name: us, loadings: {world: 0.8}}, {name: eu, loadings: {world: 0.6}}]}
measures: {levels: [0.995]}
draws: 2_000_000
output: {draws: none}

# Two regions load on the world. The total is normal, with covariances that follow the paths of the graph.
# expect: measures node=total measure=var level=0.995 -> value 90.1319444 +- 0.62
# expect: measures node=total measure=es level=0.995 -> value 101.19341 +- 0.9
# expect: measures node=total measure=sd -> value 34.9914275 +- 0.11
# expect: measures node=a measure=var level=0.995 -> value 25.758293 +- 2.6e-05
# expect: measures node=b measure=es level=0.995 -> value 57.8389721 +- 5.8e-05
# expect: measures node=total measure=var_comonotonic level=0.995 -> value 115.912319 +- 0.00012
# expect: allocation node=a measure=es level=0.995 -> value 21.1263145 +- 0.48
# expect: allocation node=c measure=es level=0.995 -> value 31.9597286 +- 0.56
# expect: allocation node=b measure=var level=0.995 -> value 42.848744 +- 3.4
