risks: [{name: wind, marginal: {family: year_table, file: oasis_samples.csv}}]
treaties: [{name: xl, covers: [wind], per: occurrence, attach: 1_000_000, limit: 1_000_000}]
measures: {return_periods: [50]}
draws: 500_000
output: {draws: none}

# In the form of Oasis's output: 50 of 200 periods have rows, with four samples, and rows that are no samples.
# expect: measures scenario=gross node=total measure=mean -> value 261013.59 +- 0.01
# expect: measures scenario=gross node=wind measure=es level=0.98 -> value 4625732.6 +- 0.1
# expect: measures scenario=gross node=total measure=es level=0.98 -> value 4625732.6 +- 1.4e+05
# expect: measures scenario=gross node=total measure=es_occurrence level=0.98 -> value 3918804 +- 1.1e+05
# expect: measures scenario=base node=xl measure=mean -> value 42005.203 +- 1.5e+03
# expect: treaties name=xl -> attach_probability 0.06 +- 0.0017
