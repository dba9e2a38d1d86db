risks:
  - {name: a, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}}
  - {name: c, marginal: {family: pareto, alpha: 3, min: 2}}
dependence: {copula: comonotonic}
measures:
  exceedance:
    - {name: all, nodes: ['*'], level: 0.99}
draws: 2_000_000
output: {draws: none}

# When all risks share one score, the total's VaR and ES are the sums of theirs.
# expect: measures node=total measure=var level=0.99 -> value 46.6785997 +- 0.47
# expect: measures node=total measure=es level=0.99 -> value 60.9889383 +- 0.76
# expect: measures node=a measure=var level=0.99 -> value 17.4803658 +- 1.7e-05
# expect: measures node=b measure=var level=0.99 -> value 19.9150562 +- 2e-05
# expect: measures node=c measure=var level=0.99 -> value 9.28317767 +- 9.3e-06
# expect: measures node=a measure=es level=0.99 -> value 23.7563607 +- 2.4e-05
# expect: measures node=b measure=es level=0.99 -> value 23.3078111 +- 2.3e-05
# expect: measures node=c measure=es level=0.99 -> value 13.9247665 +- 1.4e-05
# expect: exceedance name=all -> probability 0.01 +- 0.00035
