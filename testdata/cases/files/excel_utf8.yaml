draws: 200_000
risks: excel_utf8_risks.csv
dependence: {copula: gaussian, rho: excel_utf8_rho.csv}
output: {draws: none}

# A byte-order mark and CRLF.
# expect: identical clean.yaml
