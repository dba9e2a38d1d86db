risks:
  - {name: a, group: x, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: b, group: x, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: loan, group: x, obligor: acme, marginal: {family: normal, mean: 0, sd: 2}}
  - {name: bond, group: y, obligor: acme, marginal: {family: normal, mean: 0, sd: 1}}
  - {name: c, group: y, marginal: {family: normal, mean: 0, sd: 2}}
dependence:
  copula: gaussian
  rho: {default: 0, pairs: [[x, acme, 0.5], [x, y, 0.25]]}
  groups:
    x: {copula: comonotonic}
    y: {copula: independent}
draws: 200_000
output: {draws: none}
scenarios: [{name: acme_fails, given: {acme: {at_level: 0.99}}}]

# The members are x without the loan (sd 2), acme (sd 3) and y without the bond (sd 2).
# The total's variance is 4 + 9 + 4 + 2 (0.5 x 2 x 3 + 0.25 x 2 x 2) = 25, and that of the node x is 4 + 4 + 4.
# expect: measures node=total measure=sd -> value 5 +- 0.06
# expect: measures node=x measure=sd -> value 3.4641 +- 0.04
# expect: measures scenario=acme_fails node=total measure=mean -> value 9.30539 +- 0.06
