draws: 50_000
risks:
  - file: bank_export.csv
    columns: {group: Unit, exposure: EAD}
    fill: {family: default, loadings: {economy: 0.3}}
dependence: {copula: gaussian, drivers: [{name: economy}]}
output: {draws: none}

# A made-up export with its own headers, semicolons, decimal commas and exponents.
# ../made_up.py adds up EAD x LGD x PD.
# expect: measures node=total measure=mean -> value 140475.219477 +- 1e-3
# expect: says Country
