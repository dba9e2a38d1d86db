risks: [{name: a, marginal: {family: year_table, file: oasis_means.csv}}]
output: {draws: none}

# The table holds each event's analytical mean and its sampled one.
# expect: exit 2
# expect: says SampleType
