risks:
  - csv: |
      name,family,min,mode,max,p5,p95,values,probabilities,n,p,franchise
      estimate,pert,50,60,65,,,,,,,
      range,lognormal,,,,1000,130000,,,,,
      register,discrete,,,,,,0; 50; 100,90%; 8%; 2%,,,
      lives,binomial,,,,,,,,10,0.5,8
  - csv: |
      name,frequency.mean.min,frequency.mean.mode,frequency.mean.max,severity.p5,severity.p95
      breach,1,4,20,1000,130000
    fill: {family: compound, frequency: {family: poisson, mean: {family: pert}}, severity: {family: lognormal}}
  - csv: |
      name,family,mean,cv,median,p5,p95
      described,lognormal,100,0.5,89,41,195
dependence: {copula: independent}
scenarios:
  - {name: oftener, multiply: {breach: {frequency.mean: 2}, range: {p95: 2}}}
  - {name: wider, risks: {range: {marginal: {quantiles: {95%: 260000}}}, breach: {marginal: {frequency: {mean: {max: 26}}}}}}
draws: 20_000
output: {draws: none}

# By closed forms. The last table's median and percentiles only describe it, so they are left aside.
# expect: measures node=estimate measure=mean -> value 59.1666667 +- 1e-6
# expect: measures node=range measure=mean -> value 34069.8526 +- 0.01
# expect: measures node=register measure=mean -> value 6 +- 1e-9
# expect: measures node=lives measure=mean -> value 0.09765625 +- 1e-9
# expect: measures node=breach measure=mean -> value 210097.42 +- 0.1
# expect: measures node=described measure=sd -> value 50 +- 1e-6
# expect: measures scenario=oftener node=breach measure=mean -> value 420194.85 +- 0.1
# expect: measures scenario=wider node=breach measure=mean -> value 244167.28 +- 0.1
# expect: measures scenario=oftener node=range measure=mean -> value 67285.437 +- 0.1
# expect: measures scenario=wider node=range measure=mean -> value 67285.437 +- 0.1
# expect: says unused columns
