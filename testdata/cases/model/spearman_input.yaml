risks:
  - {name: a, marginal: {family: uniform, min: 0, max: 1}}
  - {name: b, marginal: {family: uniform, min: 0, max: 1}}
dependence: {copula: gaussian, spearman: 0.6}
draws: 5_000_000
output: {draws: none}

# For uniforms, Spearman's and Pearson's correlations agree, which gives the total's variance.
# expect: measures node=total measure=sd -> value 0.516397779 +- 0.00056
