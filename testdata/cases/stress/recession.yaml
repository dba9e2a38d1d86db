risks:
  - {name: a, marginal: {family: default, pd: 0.01, exposure: 100, lgd: 0.5}, group: retail, asset_correlation: {economy: 0.2}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
measures:
  exceedance:
    - {name: defaults, nodes: [a], above: 0}
scenarios:
  - {name: slump, given: {economy: {below_level: 0.05}}}
  - {name: fat_slump, dependence: {copula: t, df: 5}, given: {economy: {below_level: 0.05}}}
  - {name: doubled, multiply: {retail: {pd: 2}}}
draws: 1_000_000
output: {draws: none}

# One loan's default rate in a slump, by quadrature for both copulas, and with its pd doubled.
# expect: exceedance scenario=slump name=defaults -> probability 0.061623835 +- 0.0012
# expect: exceedance scenario=doubled name=defaults -> probability 0.02 +- 0.0007
# expect: exceedance scenario=fat_slump name=defaults -> probability 0.0949067851 +- 0.0015
