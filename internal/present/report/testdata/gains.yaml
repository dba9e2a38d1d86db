# Daily results in large amounts: the mean and even the VaR are gains, and one position is a hedge.
unit: JPY
draws: 100_000
periods_per_year: 260
risks:
  - {name: fees, marginal: {family: normal, mean: 9e10, sd: 4e9}, weight: -1, loadings: {market: 0.3}}
  - {name: equities, group: trading, marginal: {family: student_t, df: 4, scale: 0.01}, weight: -8e11, loadings: {market: 0.9}}
  - {name: hedge, group: trading, marginal: {family: student_t, df: 4, scale: 0.01}, weight: 3e11, loadings: {market: 0.95}}
  - {name: rent, marginal: {family: constant, value: 2e9}}
dependence: {copula: gaussian, drivers: [{name: market}]}
measures: {levels: [0.95, 0.99], bounds: true}
scenarios:
  - {name: crash, given: {market: {below_level: 0.01}}}
  - {name: calm, given: {market: {at_level: 0.5}}}
