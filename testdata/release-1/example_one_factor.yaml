draws: 5000
name: one_factor
unit: USD m
risks:
  - name: retail_banking
    marginal: {family: gamma, mean: 60, cv: 0.35}
    loadings: {downturn: 0.6}
  - name: corporate_banking
    marginal: {family: lognormal, mean: 45, cv: 0.7}
    loadings: {downturn: 0.8}
  - name: trading
    marginal: {family: normal, mean: -20, sd: 30}
    loadings: {downturn: 0.5}
  - name: legal
    marginal: {family: lomax, alpha: 3.5, scale: 20}
    loadings: {downturn: 0.2}
  - name: hedge
    marginal: {family: normal, mean: 2, sd: 10}
    loadings: {downturn: -0.9}
dependence:
  copula: gaussian
  drivers:
    - {name: downturn}
measures:
  levels: [0.99, 0.999]
output:
  draws: all
