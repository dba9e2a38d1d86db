risks: [{file: polish.csv.gz, fill: {family: default}, encoding: windows-1250}]
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# expect: measures node=Przemysł measure=mean -> value 35 +- 1e-9
