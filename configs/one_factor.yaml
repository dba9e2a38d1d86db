# Five business units that depend on each other only through the economy.
# The figures are made up.
#
# Loadings a and b on one driver give two risks the correlation a x b.
# These losses rise with their scores, so the driver is named for its bad end.

name: one_factor
unit: USD m
draws: 200_000
sampling: tail

risks:
  - name: retail_banking
    marginal: {family: gamma, mean: 60, cv: 0.35}
    loadings: {downturn: 0.6}
  - name: corporate_banking
    marginal: {family: lognormal, mean: 45, cv: 0.7}
    loadings: {downturn: 0.8}
  - name: trading
    marginal: {family: normal, mean: -20, sd: 30}     # a profit on average
    loadings: {downturn: 0.5}
  - name: legal
    marginal: {family: lomax, alpha: 3.5, scale: 20}
    loadings: {downturn: 0.2}
  - name: hedge
    marginal: {family: normal, mean: 2, sd: 10}       # pays in a downturn,
    loadings: {downturn: -0.9}                        # so its allocation is negative

dependence:
  copula: gaussian
  drivers:
    - {name: downturn}

measures:
  levels: [0.99, 0.999]

output:
  draws: tail
