# A total with few values, so that many draws tie with VaR.
draws: 5000
risks:
  - {name: a, marginal: {family: default, exposure: 0.07, lgd: 1, pd: 0.1}, asset_correlation: {economy: 0.2}}
  - {name: b, marginal: {family: default, exposure: 0.14, lgd: 1, pd: 0.1}, asset_correlation: {economy: 0.2}}
  - {name: c, marginal: {family: default, exposure: 0.21, lgd: 1, pd: 0.04}, asset_correlation: {economy: 0.3}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures:
  levels: [0.93, 0.99]
  exceedance: [{name: over, nodes: [total], above: 0.21}]
