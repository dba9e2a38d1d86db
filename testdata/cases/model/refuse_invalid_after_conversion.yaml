risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: gaussian, spearman: -0.49}
draws: 1_000
output: {draws: none}

# Spearman's -0.49 is possible for three risks, but the rho that it stands for is below -0.5.
# expect: exit 2
# expect: says spearman
# expect: says eigenvalue
