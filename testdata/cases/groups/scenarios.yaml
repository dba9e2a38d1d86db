risks:
  - {name: a, group: life, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, group: life, marginal: {family: normal, mean: 0, sd: 2}}
  - {name: c, group: market, marginal: {family: normal, mean: 0, sd: 3}, loadings: {equity: 0.8}}
  - {name: d, group: market, marginal: {family: normal, mean: 0, sd: 4}, loadings: {equity: 0.625}}
dependence:
  copula: gaussian
  drivers: [economy]
  groups:
    life: {copula: gaussian, rho: 0.7, loadings: {economy: 0.4}}
    market: {copula: gaussian, drivers: [equity], loadings: {economy: 0.5}}
draws: 200_000
output: {draws: none}
scenarios:
  - {name: life_at, given: {life: {at_level: 0.99}}}
  - {name: life_above, given: {life: {above_level: 0.99}}}
  - {name: slump, given: {economy: {at_level: 0.99}}}
  - {name: crash, given: {equity: {above_level: 0.9}}}
  - {name: closer, dependence: {groups: {life: {rho: 1}}}}
  - {name: apart, dependence: {copula: independent}}
  - {name: unlisted, dependence: {groups: {life: null}}}
  - {name: flat, dependence: {copula: comonotonic, groups: none}}

# Everything is jointly normal. The groups have the variances 7.8 and 37 and the correlation 0.2,
# and the market's total has the covariance 4.9 with its driver.
# expect: measures scenario=base node=total measure=sd -> value 7.18299 +- 0.09
# expect: measures scenario=life_at node=life measure=mean -> value 6.49714 +- 0.15
# expect: measures scenario=life_at node=a measure=mean -> value 1.99912 +- 0.2
# expect: measures scenario=life_at node=market measure=mean -> value 2.83012 +- 0.1
# expect: measures scenario=life_above node=life measure=mean -> value 7.44354 +- 0.15
# expect: measures scenario=life_above node=market measure=mean -> value 3.24237 +- 0.1
# expect: measures scenario=slump node=total measure=mean -> value 9.67417 +- 0.15
# expect: measures scenario=crash node=market measure=mean -> value 8.59942 +- 0.17
# expect: measures scenario=crash node=life measure=mean -> value 0.78967 +- 0.05
# expect: measures scenario=closer node=total measure=sd -> value 7.30064 +- 0.09
# expect: measures scenario=apart node=total measure=sd -> value 6.69328 +- 0.06
# expect: measures scenario=unlisted node=total measure=sd -> value 6.48074 +- 0.08
# expect: measures scenario=flat node=total measure=sd -> value 10.00000 +- 0.08
