risks: [{file: uncalculated.xlsx, fill: {family: default, pd: 0.01, lgd: 1}, ignore: [drawn, undrawn]}]
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# A script wrote this workbook, with 0 in place of the results of its formulas.
# expect: exit 2
# expect: says formula without a result
