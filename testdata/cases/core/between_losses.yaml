risks:
  - {name: a, marginal: {family: normal, mean: 0, sd: 3}}
  - {name: b, marginal: {family: normal, mean: 0, sd: 4}, weight: -1}
dependence: {copula: gaussian, rho: 0.25, between: losses}
draws: 2_000_000
output: {draws: none}

# With `between: losses`, 0.25 joins a and the negative of b. The total is normal with variance 9 + 16 + 6.
# expect: measures node=total measure=var level=0.99 -> value 12.9525568 +- 0.085
