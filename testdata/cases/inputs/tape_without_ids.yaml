risks: [{file: no_ids.csv, fill: {family: default}}]
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# expect: measures node=total measure=mean -> value 7 +- 1e-9
# expect: measures node=no_ids.csv:3 measure=mean -> value 6 +- 1e-9
