# The copulas, and the conditions, that take exactly two risks.
draws: 5000
risks:
  - {name: motor, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: property, marginal: {family: gamma, mean: 8, cv: 0.7}}
dependence: {copula: independent}
measures: {levels: [0.95], bounds: true}
scenarios:
  - {name: countermonotonic, dependence: {copula: countermonotonic}}
  - {name: clayton_negative, dependence: {copula: clayton, theta: -0.5}}
  - {name: frank_negative, dependence: {copula: frank, theta: -4}}
  - {name: gumbel, dependence: {copula: gumbel, theta: 2}}
  - {name: fgm, dependence: {copula: fgm, theta: 0.7}}
  - {name: frechet, dependence: {copula: frechet, theta: 0.6}}
  - {name: marshall_olkin, dependence: {copula: marshall_olkin, theta: [0.3, 0.7]}}
  - {name: clayton_given, dependence: {copula: clayton, theta: 2}, given: {property: {below_level: 0.1}}}
  - {name: joe_given, dependence: {copula: joe, theta: 2}, given: {motor: {at_level: 0.9}}}
