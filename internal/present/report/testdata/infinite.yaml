# No finite mean, so no ES and no capital, and a limit on a figure that does not exist.
unit: USD m
draws: 100_000
risks:
  - {name: cyber, marginal: {family: pareto, alpha: 0.7, min: 1}}
  - {name: fraud, marginal: {family: pareto, alpha: 0.8, min: 2}}
  - {name: outage, marginal: {family: lomax, alpha: 1.5, scale: 3}}
dependence: {copula: independent}
limits:
  - {node: total, measure: es, level: 0.99, max: 5000}
