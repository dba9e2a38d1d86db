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
dependence: {copula: gaussian, rho: flood_rho.csv, repair: nearest}
output: {draws: none}

# The distance and the sd are those of the nearest matrix in ../made_up.py.
# expect: measures node=total measure=mean -> value 80 +- 1e-6
# expect: measures node=total measure=sd -> value 23.4846 +- 0.25
# expect: says distance 0.1324
