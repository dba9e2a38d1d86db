risks: [{file: accents.csv, fill: {family: default}}]
measures: {levels: [0.95]}
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# One obligor and one group, with composed accents in one row and decomposed ones in the other. The loans default together.
# expect: measures node=total measure=var level=0.95 -> value 100 +- 0
# expect: measures node=Énergie measure=es level=0.95 -> value 100 +- 0
