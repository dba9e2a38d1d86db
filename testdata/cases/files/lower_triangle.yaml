draws: 200_000
risks: lower_triangle_risks.csv
dependence: {copula: gaussian, rho: lower_triangle_rho.csv}
output: {draws: none}

# Only the lower half of the matrix is filled in.
# expect: identical clean.yaml
