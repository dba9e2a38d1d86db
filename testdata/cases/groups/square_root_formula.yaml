risks:
  - {name: a, group: life, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, group: life, marginal: {family: normal, mean: 0, sd: 2}}
  - {name: c, group: non_life, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: d, group: non_life, marginal: {family: normal, mean: 0, sd: 4}}
dependence:
  copula: gaussian
  rho: {default: 0, pairs: [[life, non_life, 0.2]]}
  groups:
    life: {copula: gaussian, rho: 0.7}
    non_life: {copula: gaussian, rho: 0.5}
draws: 2_000_000
output: {draws: none}

# With normal risks and Gaussian copulas, the tree is the nested square-root formula of Solvency II.
# expect: measures node=total measure=sd -> value 7.182986 +- 0.03
# expect: measures node=total measure=var level=0.995 -> value 18.50215 +- 0.2
# expect: measures node=life measure=var level=0.995 -> value 7.1939 +- 0.042
# expect: allocation node=a measure=es level=0.99 -> value 1.278411 +- 0.036
# expect: measures node=total measure=var_varcov level=0.995 -> value 18.50214665 +- 1e-6
