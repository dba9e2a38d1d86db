draws: 200_000
risks:
  - {name: basin_a, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_b, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_c, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_d, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_e, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_f, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_g, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: basin_h, marginal: {family: lognormal, mean: 10, cv: 0.5}}
dependence: {copula: gaussian, rho: flood_rho.csv}
output: {draws: none}

# A made-up matrix of round numbers with a negative eigenvalue; see ../made_up.py.
# expect: exit 2
# expect: says -0.1054
# expect: says repair
