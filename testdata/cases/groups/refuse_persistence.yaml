periods: 2
risks:
  - {name: a, group: x, marginal: {family: normal, mean: 0, sd: 1}, loadings: {economy: 0.5}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: comonotonic, groups: {x: {copula: gaussian, drivers: [economy], persistence: 0.5}}}

# expect: exit 2
# expect: says cannot persist
