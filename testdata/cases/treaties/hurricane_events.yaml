risks: [{name: wind, marginal: {family: event_table, file: hurricanes.csv}}]
measures: {levels: [0.99]}
draws: 500_000
output: {draws: none}

# Events with certain losses. The mean is exact.
# expect: measures scenario=base node=wind measure=mean -> value 291.05152 +- 0.00029
# expect: measures scenario=base node=total measure=var level=0.99 -> value 3005 +- 3.9e+02
# expect: measures scenario=base node=total measure=es level=0.99 -> value 6947.5633 +- 3.5e+02
# expect: measures scenario=base node=total measure=es_occurrence level=0.99 -> value 6661.8699 +- 3.8e+02
