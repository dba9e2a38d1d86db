draws: 5000
name: five_assets
unit: EUR k
periods_per_year: 260
risks:
  - {name: banks,     marginal: {family: student_t, df: 4, scale: 1.3%}, weight: -2000}
  - {name: carmakers, marginal: {family: student_t, df: 4, scale: 1.2%}, weight: -2000}
  - {name: energy,    marginal: {family: student_t, df: 4, scale: 1.1%}, weight: -2000}
  - {name: software,  marginal: {family: student_t, df: 4, scale: 1.5%}, weight: -2000}
  - {name: utilities, marginal: {family: student_t, df: 4, scale: 0.8%}, weight: -2000}
dependence:
  copula: gaussian
  rho: 0.5
measures:
  levels: [0.975, 0.99]
  exceedance:
    - {name: all_five, nodes: ["*"], level: 0.99}
    - {name: three_or_more, nodes: ["*"], level: 0.99, at_least: 3}
scenarios:
  - name: t_copula
    dependence: {copula: t, df: 3}
output:
  draws: all
