risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}}
scenarios: [{name: double, scale: {a: 2}}]
limits: [{node: total, measure: var, level: 0.99, max: 3, scenario: all}]
draws: 2_000_000
output: {draws: none}

# Only the doubled risk is over the limit. The run still has all its figures.
# expect: exit 3
# expect: says double
# expect: measures scenario=double node=total measure=var level=0.99 -> value 4.65269575 +- 0.03
