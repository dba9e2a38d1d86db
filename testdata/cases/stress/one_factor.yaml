risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 10}, loadings: {economy: 0.5}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 20}, loadings: {economy: 0.6}}
  - {name: c, marginal: {family: normal, mean: 0, sd: 15}, loadings: {economy: 0.4}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures:
  levels: [0.99]
  exceedance:
    - {name: a_bad, nodes: [a], level: 0.99}
scenarios:
  - {name: nothing, scale: {total: 1}}
  - {name: bigger, scale: {a: 1.5}}
  - {name: slump, given: {economy: {below_level: 0.25}}}
  - {name: pinned, given: {economy: {at_level: 0.7}}}
  - {name: a_high, given: {a: {above_level: 0.9}}}
  - {name: apart, dependence: {copula: independent}}
draws: 1_000_000
output: {draws: none}

# Everything is jointly normal, so every scenario can be worked out by hand.
# expect: measures scenario=nothing node=total measure=es level=0.99 -> change 0 +- 1e-12
# expect: measures scenario=bigger node=total measure=var level=0.99 -> value 82.7081287 +- 0.66
# expect: exceedance scenario=bigger name=a_bad -> probability 0.0604629951 +- 0.0012
# expect: measures scenario=slump node=total measure=mean -> value -29.2354447 +- 0.17
# expect: measures scenario=pinned node=total measure=var level=0.99 -> value 65.1101053 +- 0.58
# expect: measures scenario=a_high node=total measure=mean -> value 33.3446831 +- 0.18
# expect: measures scenario=a_high node=a measure=var level=0.99 -> value 30.9023231 +- 0.19
# expect: measures scenario=apart node=total measure=var level=0.99 -> value 62.6388335 +- 0.57
# expect: drivers driver=economy level=0.99 -> score 1.8926583 +- 0.047
# expect: measures node=total measure=var_varcov level=0.99 -> value 75.3463819 +- 7.5e-05
