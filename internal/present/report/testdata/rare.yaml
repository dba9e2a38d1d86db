# Large losses so rare that VaR is zero and capital negative.
draws: 100_000
risks:
  - {name: bank, marginal: {family: default, exposure: 1e9, lgd: 1, pd: 0.001}}
  - {name: reinsurer, marginal: {family: default, exposure: 4e8, lgd: 0.5, pd: 0.002}}
dependence: {copula: gaussian, rho: 0.3}
