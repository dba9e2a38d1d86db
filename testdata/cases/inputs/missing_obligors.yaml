risks: [{file: null_obligors.csv, fill: {family: default, pd: 0.01, lgd: 1, exposure: 100}}]
measures: {levels: [0.99]}
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# NULL is no obligor, not one borrower with a hundred loans. The binomial has P(N <= 3) = 0.9816 and P(N <= 4) = 0.9966.
# expect: measures node=total measure=var level=0.99 -> value 400 +- 0
# expect: says NULL
