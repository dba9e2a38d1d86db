risks:
  - {name: a, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
dependence: {copula: t, df: 2.5, rho: 0}
measures:
  exceedance:
    - {name: both, nodes: [a, b], level: 0.99}
    - {name: low, nodes: [a, b], level: 0.99, tail: lower}
    - {name: margin, nodes: [b], above: 20}
draws: 2_000_000
output: {draws: none}

# With rho 0 the shared mixing variable still joins the tails. The values are by quadrature.
# expect: exceedance name=both -> probability 0.00151706562 +- 0.00014
# expect: exceedance name=low -> probability 0.00151706562 +- 0.00014
# expect: exceedance name=margin -> probability 0.00975685914 +- 0.00035
