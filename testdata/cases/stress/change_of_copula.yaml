risks:
  - {name: a, marginal: {family: lognormal, mu: 0, sigma: 1}}
  - {name: b, marginal: {family: lognormal, mu: 0, sigma: 1}}
dependence: {copula: gaussian, tau: 0.5}
measures:
  exceedance:
    - {name: both, nodes: [a, b], level: 0.99}
scenarios:
  - {name: fat, dependence: {copula: t, df: 3}}
  - {name: upper, dependence: {copula: gumbel}}
  - {name: wilder, risks: {a: {marginal: {family: pareto, alpha: 3, min: 1}}}}
draws: 2_000_000
output: {draws: none}

# Tau carries over to the new family of copulas. A marginal of a new family keeps nothing of the old.
# expect: exceedance name=both -> probability 0.00273479779 +- 0.00018
# expect: exceedance scenario=fat name=both -> probability 0.0047072429 +- 0.00024
# expect: exceedance scenario=upper name=both -> probability 0.00588721112 +- 0.00027
# expect: measures scenario=wilder node=a measure=var level=0.99 -> value 4.64158883 +- 4.6e-06
