risks:
  - {name: a, marginal: {family: gamma, shape: -2, scale: 1}}
  - {name: b, marginal: {family: pareto, alpha: 2, scale: 5}}
dependence: {copula: independent}
measures: {levels: [0.99, ~]}
draws: 2.5
output: {draws: none}

# Four separate mistakes, which must come in one message.
# expect: exit 2
# expect: says shape
# expect: says lomax
# expect: says levels
# expect: says draws
