draws: 200_000
risks: matrix_reordered_risks.csv
dependence: {copula: gaussian, rho: matrix_reordered_rho.csv}
output: {draws: none}

# The matrix lists the risks in another order.
# expect: identical clean.yaml
