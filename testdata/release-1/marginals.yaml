# Every family in each of its forms, and every term.
draws: 5000
risks:
  - {name: lognormal, marginal: {family: lognormal, mu: 1, sigma: 0.8}}
  - {name: lognormal_sd, marginal: {family: lognormal, mean: 10, sd: 4}}
  - {name: lognormal_cv, marginal: {family: lognormal, mean: 10, cv: 2}}
  - {name: gamma, marginal: {family: gamma, shape: 2.5, scale: 3}}
  - {name: gamma_rate, marginal: {family: gamma, shape: 0.2, rate: 0.1}}
  - {name: gamma_sd, marginal: {family: gamma, mean: 10, sd: 1}}
  - {name: gamma_cv, marginal: {family: gamma, mean: 10, cv: 0.7}}
  - {name: pareto, marginal: {family: pareto, alpha: 2.5, min: 2}}
  - {name: lomax, marginal: {family: lomax, alpha: 4.5, scale: 9}}
  - {name: gpd, marginal: {family: gpd, xi: 0.2, scale: 4}}
  - {name: gpd_bounded, marginal: {family: gpd, xi: -0.3, scale: 4}}
  - {name: normal, marginal: {family: normal, mean: 3, sd: 5}}
  - {name: student_t, marginal: {family: student_t, df: 5, scale: 2, location: 1}, weight: -2}
  - {name: cauchy, marginal: {family: cauchy, scale: 1, location: 2, truncate: {min: -40, max: 90}}}
  - {name: uniform, marginal: {family: uniform, min: -1, max: 7}}
  - {name: exponential, marginal: {family: exponential, mean: 4}}
  - {name: exponential_rate, marginal: {family: exponential, rate: 0.4}}
  - {name: weibull, marginal: {family: weibull, shape: 0.7, scale: 3}}
  - {name: beta, marginal: {family: beta, alpha: 0.6, beta: 3}, weight: 20}
  - {name: constant, marginal: {family: constant, value: 3}}
  - {name: discrete, marginal: {family: discrete, values: [0, 2, 15], probabilities: [0.6, 0.37, 0.03]}}
  - {name: poisson, marginal: {family: poisson, mean: 3.5}}
  - {name: poisson_wide, marginal: {family: poisson, mean: 1e10}, weight: 1e-9}
  - {name: negative_binomial, marginal: {family: negative_binomial, mean: 4, sd: 3}}
  - {name: empirical, marginal: {family: empirical, file: observed.csv, column: motor}}
  - {name: curve, marginal: {family: curve, return_periods: [5, 50, 500], losses: [4, 20, 70]}}
  - name: mixture
    marginal:
      family: mixture
      probabilities: [0.9, 0.1]
      components: [{family: lognormal, mu: 1, sigma: 1, truncate: {max: 10}}, {family: gpd, xi: 0.3, scale: 7, shift: 10}]
  - name: compound
    marginal: {family: compound, frequency: {family: poisson, mean: 4}, severity: {family: pareto, alpha: 1.4, min: 1, deductible: 2, limit: 50}}
  - {name: default, marginal: {family: default, exposure: 40, lgd: 0.45, pd: 0.03}}
  - {name: default_hazard, marginal: {family: default, exposure: 30, lgd: 0.6, hazard: 0.02, horizon: 3}}
  - {name: default_time, marginal: {family: default_time, hazard: 0.3}}
  - {name: default_time_steps, marginal: {family: default_time, hazard: [[1, 0.1], [4, 0.5]]}}
  - name: terms
    marginal: {family: lognormal, mu: 2, sigma: 1, truncate: {min: 1, max: 200}, shift: 1, zero_probability: 0.3, deductible: 3, limit: 60}
dependence: {copula: gaussian, rho: 0.2, between: losses}
measures: {levels: [0.9, 0.99]}
scenarios:
  - {name: inflated, inflate: {total: 1.1}}
