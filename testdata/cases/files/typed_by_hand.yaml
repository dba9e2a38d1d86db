draws: 200_000
risks: typed_by_hand_risks.csv
dependence: {copula: gaussian, rho: typed_by_hand_rho.csv}
output: {draws: none}

# Padding around cells, and capitals in headers and family names.
# expect: identical clean.yaml
