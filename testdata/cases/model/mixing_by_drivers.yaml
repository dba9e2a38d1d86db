risks:
  - {name: a, marginal: {family: uniform, min: 0, max: 1}, loadings: {x: 0.8}, skew: -2, df: 2}
  - {name: b, marginal: {family: uniform, min: 0, max: 1}, loadings: {y: 0.8}}
  - {name: c, marginal: {family: uniform, min: 0, max: 1}, loadings: {y: 0.8}, skew: 1.5}
dependence: {copula: t, df: 3, mixing: drivers, drivers: [{name: x}, {name: y}]}
measures:
  exceedance:
    - {name: both, nodes: [a, b], level: 0.95}
    - {name: margin_a, nodes: [a], above: 0.995}
    - {name: margin_c, nodes: [c], below: 0.005}
    - {name: linked, nodes: [b, c], level: 0.95}
draws: 2_000_000
output: {draws: none}

# Risks a and b share neither a driver nor a mixing variable. Skew changes no marginal.
# The value for b and c comes from a separate simulation.
# expect: exceedance name=both -> probability 0.0025 +- 0.00018
# expect: exceedance name=margin_a -> probability 0.005 +- 0.00025
# expect: exceedance name=margin_c -> probability 0.005 +- 0.00025
# expect: exceedance name=linked -> probability 0.0153916667 +- 0.00061
