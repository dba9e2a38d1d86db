draws: 200_000
risks: percent_and_thousands_risks.csv
dependence: {copula: gaussian, rho: percent_and_thousands_rho.csv}
output: {draws: none}

# Percentages, and quoted amounts with commas between thousands.
# expect: identical clean.yaml
