draws: 200_000
risks: excel_german_risks.csv
dependence: {copula: gaussian, rho: excel_german_rho.csv}
output: {draws: none}

# Windows-1252, semicolons, decimal commas and points between thousands.
# expect: identical clean.yaml
