risks:
  - {name: segment_12, marginal: {family: lognormal, mean: 40, cv: 0.17}}
  - {name: segment_11, marginal: {family: lognormal, mean: 8, cv: 0.17}}
  - {name: segment_10, marginal: {family: lognormal, mean: 20, cv: 0.17}}
  - {name: segment_09, marginal: {family: lognormal, mean: 35, cv: 0.13}}
  - {name: segment_08, marginal: {family: lognormal, mean: 15, cv: 0.06}}
  - {name: segment_07, marginal: {family: lognormal, mean: 25, cv: 0.08}}
  - {name: segment_06, marginal: {family: lognormal, mean: 30, cv: 0.19}}
  - {name: segment_05, marginal: {family: lognormal, mean: 190, cv: 0.14}}
  - {name: segment_04, marginal: {family: lognormal, mean: 380, cv: 0.08}}
  - {name: segment_03, marginal: {family: lognormal, mean: 45, cv: 0.15}}
  - {name: segment_02, marginal: {family: lognormal, mean: 260, cv: 0.08}}
  - {name: segment_01, marginal: {family: lognormal, mean: 420, cv: 0.1}}
dependence: {copula: gaussian, rho: twelve_segments_rho.csv}
measures: {levels: [0.995]}
draws: 2_000_000
output: {draws: none}

# A made-up matrix in a regulator's style, whose rows run the other way than the risks.
# The values are from 48 million draws in ../made_up.py.
# expect: measures node=total measure=mean -> value 1468 +- 1e-6
# expect: measures node=total measure=capital level=0.995 -> value 277.907 +- 2.4
# expect: measures node=total measure=es level=0.995 -> value 1784.520 +- 2.9
# expect: allocation node=segment_05 measure=es level=0.995 -> value 248.999 +- 1.7
