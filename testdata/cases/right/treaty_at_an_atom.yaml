draws: 50_000
risks:
  - {name: claims, marginal: {family: compound, frequency: {family: poisson, mean: 2}, severity: {family: constant, value: 1.1}}}
treaties:
  - {name: stop_loss, covers: [claims], per: year, attach: 3.3}
measures: {exceedance: [{name: hit, nodes: [stop_loss], above: 0}]}
output: {draws: none}

# 3 x 1.1 - 3.3 is no recovery, so this is P(N >= 4) for Poisson(2).
# expect: exceedance name=hit -> probability 0.142877 +- 0.008
