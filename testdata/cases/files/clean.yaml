draws: 200_000
risks: clean_risks.csv
dependence: {copula: gaussian, rho: clean_rho.csv}
output: {draws: none}

# The reference for the other forms of the same two tables.
# expect: measures node=total measure=mean -> value 17430.75 +- 87.2
