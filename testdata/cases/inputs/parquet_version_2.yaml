risks: [{file: ../../../internal/input/table/testdata/version2.parquet, fill: {family: default, pd: 0.01, lgd: 1}, ignore: [id, country, payments, nothing, term]}]
dependence: {copula: independent}
draws: 20_000
output: {draws: none}

# The exposures are 100 + i/4, for i from 0 to 299.
# expect: measures node=total measure=mean -> value 412.125 +- 1e-9
