risks:
  - {name: a, marginal: {family: lognormal, mean: 100, cv: 0.25}, weight: 0.5}
  - {name: b, marginal: {family: lognormal, mean: 100, cv: 0.25}, weight: 0.5}
dependence: {copula: comonotonic}
layers: [{name: call, of: total, attach: 110}]
draws: 2_000_000
output: {draws: none}

# The basket is one lognormal price, so the layer's mean is given by Black's formula.
# expect: measures node=call measure=mean -> value 6.04466821 +- 0.056
# expect: measures node=call_net measure=mean -> value 93.9553318 +- 0.05
