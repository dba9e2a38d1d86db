draws: 200_000
risks: unicode_text_risks.csv
dependence: {copula: gaussian, rho: unicode_text_rho.csv}
output: {draws: none}

# UTF-16 with tabs, as Excel saves Unicode text.
# expect: identical clean.yaml
