risks:
  - {name: a, marginal: {family: exponential, mean: 10}, group: cat}
  - {name: b, marginal: {family: exponential, mean: 5}}
dependence: {copula: comonotonic}
layers: [{name: treaty, of: cat, attach: 20, limit: 15, ceded: true}]
draws: 2_000_000
output: {draws: none}

# The total is net of the treaty and the group is gross. One score drives both risks, which gives the VaRs.
# expect: measures node=total measure=var level=0.99 -> value 54.0775528 +- 0.6
# expect: measures node=cat measure=var level=0.99 -> value 46.0517019 +- 0.4
# expect: measures node=treaty measure=mean -> value 1.051379 +- 0.014
