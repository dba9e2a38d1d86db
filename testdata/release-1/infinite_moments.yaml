# Figures that do not exist stay null.
draws: 5000
risks:
  - {name: no_sd, marginal: {family: pareto, alpha: 1.5, min: 1}}
  - {name: no_mean, marginal: {family: cauchy, scale: 1}}
dependence: {copula: independent}
measures: {levels: [0.95]}
