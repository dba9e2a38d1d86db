risks:
  - {name: a, marginal: {family: default, pd: 0.01, exposure: 100, lgd: 0.5}, obligor: acme, asset_correlation: {economy: 0.2}}
  - {name: b, marginal: {family: default, pd: 0.01, exposure: 100, lgd: 0.5}, obligor: acme, asset_correlation: {economy: 0.2}}
  - {name: c, marginal: {family: default, pd: 0.01, exposure: 100, lgd: 0.5}, asset_correlation: {economy: 0.2}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures:
  exceedance:
    - {name: same, nodes: [a, b], above: 0}
    - {name: other, nodes: [a, c], above: 0}
draws: 2_000_000
output: {draws: none}

# Loans a and b are to one borrower, so one never defaults without the other.
# expect: exceedance name=same -> probability 0.01 +- 0.00035
# expect: exceedance name=other -> probability 0.000338917179 +- 6.5e-05
