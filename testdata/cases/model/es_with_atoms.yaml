risks:
  - {name: a, marginal: {family: discrete, values: [0, 1, 1, 1, 2, 3, 4, 8, 12, 25]}}
  - {name: b, marginal: {family: constant, value: 0}}
dependence: {copula: independent}
measures: {levels: [0.85]}
draws: 2_000_000
output: {draws: none}

# The worst 15% are all of the atom at 25 and half of the one at 12.
# expect: measures node=total measure=var level=0.85 -> value 12 +- 1.2e-05
# expect: measures node=total measure=es level=0.85 -> value 20.6666667 +- 0.1
# expect: measures node=a measure=es level=0.85 -> value 20.6666667 +- 2.1e-05
# expect: allocation node=a measure=es level=0.85 -> value 20.6666667 +- 0.1
