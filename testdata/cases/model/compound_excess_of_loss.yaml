risks:
  - {name: a, marginal: {family: compound, frequency: {family: poisson, mean: 10}, severity: {family: lomax, alpha: 3, scale: 10, deductible: 10, limit: 10}}}
layers: [{name: capped, of: total, attach: 0, limit: 20}]
draws: 2_000_000
output: {draws: none}

# A layer of 10 above 10 on each claim, without and with an aggregate cap of 20 (Mata, 2000).
# expect: measures node=total measure=mean -> value 6.94444444 +- 0.032
# expect: measures node=capped measure=mean -> value 6.6128 +- 0.028
