risks: credit_pool.csv
dependence: {copula: gaussian, drivers: [{name: economy}]}
layers: [{name: tranche, of: total, attach: 10, limit: 5}]
measures:
  exceedance:
    - {name: many, nodes: ['*'], above: 0, at_least: 20}
    - {name: first, nodes: ['*'], above: 0, at_least: 1}
draws: 2_000_000
output: {draws: none}

# The number of defaults among 100 equal loans is a binomial mixed over the factor, by quadrature.
# expect: exceedance name=many -> probability 0.00112117249 +- 0.00012
# expect: exceedance name=first -> probability 0.968698866 +- 0.00062
# expect: measures node=total measure=var level=0.99 -> value 15 +- 1.5e-05
# expect: measures node=total measure=es level=0.99 -> value 16.9404524 +- 0.088
# expect: measures node=tranche measure=mean -> value 0.159587717 +- 0.0036
