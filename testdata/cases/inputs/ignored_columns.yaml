risks: [{file: two_notes.csv, ignore: [note]}]
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# A column that is ignored cannot be at fault.
# expect: measures node=total measure=mean -> value 4 +- 1e-9
