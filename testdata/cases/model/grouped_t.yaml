risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 1}, df: 3}
  - {name: b, marginal: {family: normal, mean: 0, sd: 1}, df: 12}
dependence: {copula: t, df: 5, rho: 0.4}
measures:
  exceedance:
    - {name: both, nodes: [a, b], level: 0.99}
draws: 2_000_000
output: {draws: none}

# Two different df, whose chi-square variables come from one uniform. The value is by quadrature.
# expect: exceedance name=both -> probability 0.00162910976 +- 0.00014
