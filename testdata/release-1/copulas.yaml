# Every copula that joins three risks, and every way to give a correlation.
draws: 5000
risks:
  - {name: motor, marginal: {family: lognormal, mean: 10, cv: 0.5}}
  - {name: property, marginal: {family: gamma, mean: 8, cv: 0.7}}
  - {name: storm, marginal: {family: weibull, shape: 0.8, scale: 5}}
dependence: {copula: independent}
measures:
  levels: [0.95]
  exceedance: [{name: all_three, nodes: ["*"], level: 0.8}]
scenarios:
  - {name: comonotonic, dependence: {copula: comonotonic}}
  - {name: gaussian, dependence: {copula: gaussian, rho: 0.4}}
  - {name: gaussian_negative, dependence: {copula: gaussian, rho: -0.3}}
  - {name: gaussian_matrix, dependence: {copula: gaussian, rho: [[1, 0.5, 0.1], [0.5, 1, -0.2], [0.1, -0.2, 1]]}}
  - {name: gaussian_singular, dependence: {copula: gaussian, rho: [[1, 1, 0.3], [1, 1, 0.3], [0.3, 0.3, 1]]}}
  - {name: gaussian_repaired, dependence: {copula: gaussian, rho: {default: 0.9, pairs: [[motor, storm, 0.2]]}, repair: nearest}}
  - {name: gaussian_tau, dependence: {copula: gaussian, tau: 0.3}}
  - {name: gaussian_spearman, dependence: {copula: gaussian, spearman: 0.3}}
  - {name: gaussian_pearson, dependence: {copula: gaussian, pearson: 0.3}}
  - {name: t, dependence: {copula: t, df: 4, rho: 0.4}}
  - {name: t_matrix, dependence: {copula: t, df: 2.5, tau: {default: 0.1, pairs: [[motor, storm, 0.4]]}}}
  - {name: t_spearman, dependence: {copula: t, df: 4, spearman: 0.3}}
  - {name: clayton, dependence: {copula: clayton, theta: 2}}
  - {name: clayton_survival, dependence: {copula: clayton, tau: 0.2, survival: true}}
  - {name: gumbel, dependence: {copula: gumbel, theta: 1.7}}
  - {name: gumbel_strong, dependence: {copula: gumbel, theta: 40}}
  - {name: frank, dependence: {copula: frank, spearman: 0.5}}
  - {name: joe, dependence: {copula: joe, theta: 2.2}}
  - {name: empirical, dependence: {copula: empirical, file: observed.csv}}
  - {name: gaussian_given, dependence: {copula: gaussian, rho: 0.4}, given: {motor: {at_level: 0.9}, storm: {above_level: 0.8}}}
  - {name: gaussian_two_ranges, dependence: {copula: gaussian, rho: 0.4}, given: {motor: {above_level: 0.7}, storm: {above_level: 0.8}}}
  - {name: t_given_range, dependence: {copula: t, df: 4, rho: 0.4}, given: {storm: {above_level: 0.95}}}
  - {name: t_given_point, dependence: {copula: t, df: 4, rho: 0.4}, given: {storm: {at_level: 0.95}}}
  - {name: gumbel_given, dependence: {copula: gumbel, theta: 1.7}, given: {storm: {above_level: 0.7}}}
  - {name: empirical_given, dependence: {copula: empirical, file: observed.csv}, given: {storm: {above_level: 0.7}}}
