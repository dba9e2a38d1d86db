risks:
  - {name: a, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: b, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: c, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: d, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: e, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: f, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: g, marginal: {family: lomax, alpha: 2, scale: 1}}
  - {name: h, marginal: {family: lomax, alpha: 2, scale: 1}}
dependence: {copula: independent}
measures: {levels: [0.999], bounds: true}
draws: 200_000
output: {draws: none}

# For d equal Lomax risks with alpha 2, the largest VaR at level p is 2 sqrt(d (d - 1) / (1 - p)) - d.
# expect: measures node=total measure=var_worst level=0.999 -> value 465.286383 +- 2.3
# expect: measures node=total measure=var_best level=0.999 -> value 30.6227766 +- 0.61
# expect: measures node=total measure=var_comonotonic level=0.999 -> value 244.982213 +- 0.00024
