risks:
  - {name: motor, marginal: {family: normal, mean: 0, sd: 1}, loadings: {x: 0.7, y: 0.7}}
dependence: {copula: gaussian, drivers: [{name: x}, {name: y, loadings: {x: 0.5}}]}
draws: 1_000
output: {draws: none}

# The squares add up to 0.98, and the covariance of x and y takes the variance to 1.47.
# expect: exit 2
# expect: says motor
# expect: says variance
