risks:
  - {name: a, group: x, marginal: {family: pareto, alpha: 0.5, min: 1}}
  - {name: b, group: x, marginal: {family: constant, value: 1}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 1}}
dependence: {copula: independent, groups: {x: {copula: independent}}}
draws: 100_000
output: {draws: none}
scenarios: [{name: mild, given: {x: {below_level: 0.5}}}]

# The Pareto loss has no mean. Below the group's median it is at most 4, with the mean 2.
# expect: measures node=total measure=mean -> value null
# expect: measures scenario=mild node=total measure=mean -> value 3 +- 0.05
# expect: measures scenario=mild node=x measure=mean -> covers 3
# expect: measures scenario=mild node=x measure=mean -> within 3%
