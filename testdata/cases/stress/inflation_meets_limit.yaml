risks:
  - {name: a, marginal: {family: exponential, mean: 10, limit: 50}}
scenarios: [{name: inflated, inflate: {a: 1.2}}, {name: scaled, scale: {a: 1.2}}]
draws: 2_000_000
output: {draws: none}

# The limit of 50 holds under inflate, and becomes 60 under scale.
# expect: measures scenario=inflated node=a measure=var level=0.995 -> value 50 +- 5e-05
# expect: measures scenario=scaled node=a measure=var level=0.995 -> value 60 +- 6e-05
# expect: measures scenario=inflated node=total measure=mean -> value 11.8139538 +- 0.045
