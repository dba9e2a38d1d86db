periods: 3
risks:
  - {name: a, group: x, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, group: x, marginal: {family: normal, mean: 0, sd: 4}}
  - {name: c, group: x/y, marginal: {family: normal, mean: 0, sd: 12}}
  - {name: d, marginal: {family: normal, mean: 0, sd: 7}, loadings: {economy: 1}}
dependence:
  copula: gaussian
  drivers: [economy]
  persistence: 0.5
  groups:
    x: {copula: independent, loadings: {economy: 1}}
    x/y: {copula: independent}
draws: 200_000
output: {draws: none}
scenarios:
  - {name: apart, dependence: {copula: independent}}
  - {name: late, given: {x: {period: 2, above_level: 0.5}}}
  - {name: late_inside, given: {c: {period: 2, above_level: 0.5}}}

# In each period the total is 13 + 7 times the driver, whose sum over three periods has the variance 3 + 2 (0.5 + 0.5 + 0.25).
# Above its median the driver has the mean 0.79788, and half that in the periods on either side. c has the correlation 12/13 with it.
# expect: measures node=total measure=sd -> value 46.9042 +- 0.6
# expect: measures scenario=apart node=total measure=sd -> value 25.5734 +- 0.21
# expect: measures scenario=late node=total measure=mean -> value 31.9154 +- 0.65
# expect: measures scenario=late_inside node=total measure=mean -> value 29.4604 +- 0.7
