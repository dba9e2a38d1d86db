# How often do five assets all have a 1-in-100 day at once?
#
# Under a Gaussian copula with correlation 0.5 the chance is 7.48e-5, or once in
# 51 years. A t copula with the same correlation and 3 degrees of freedom makes
# it 7.73e-4, or once in 5 years. The marginals, which are made up, play no part.

name: five_assets
unit: EUR k
draws: 1_000_000
sampling: tail
periods_per_year: 260   # a draw is a trading day

risks:                  # daily returns, times the amount held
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
    dependence: {copula: t, df: 3}    # rho stays 0.5

output:
  draws: none
