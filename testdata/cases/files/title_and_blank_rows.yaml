draws: 200_000
risks: title_and_blank_rows_risks.csv
dependence: {copula: gaussian, rho: title_and_blank_rows_rho.csv}
output: {draws: none}

# A title above each table, and blank rows within.
# expect: identical clean.yaml
