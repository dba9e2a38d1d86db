risks:
  - {name: loan, group: x, marginal: {family: default, pd: 0.5, exposure: 1, lgd: 0.5, lgd_sd: 0.28867513}}
  - {name: u, marginal: {family: uniform, min: 0, max: 1}}
dependence: {copula: comonotonic, groups: {x: {copula: independent}}}
measures: {levels: [0.9]}
draws: 200_000
output: {draws: none}

# The LGD is uniform, and is part of the total that is ranked. So the loan loses max(2u - 1, 0).
# expect: measures node=total measure=var level=0.9 -> value 1.7 +- 0.013
# expect: measures node=total measure=es level=0.9 -> value 1.85 +- 0.008
