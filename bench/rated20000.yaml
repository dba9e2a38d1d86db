# bank20000.yaml with migration in place of default. Every loan is BB, whose PD is near the book's mean.
name: rated20000
draws: 500_000
ratings:
  transitions: ../configs/rated_book/transitions.csv
  spreads: {AAA: 0.4%, AA: 0.6%, A: 0.9%, BBB: 1.5%, BB: 3%, B: 5%, CCC: 10%}
risks: [{file: loans20000.csv, ignore: [pd], fill: {family: migration, rating: BB, duration: 4}}]
dependence:
  copula: gaussian
  drivers: [sector_1, sector_2, sector_3, sector_4, sector_5, sector_6, sector_7, sector_8, country_1, country_2, country_3, country_4, country_5]
  driver_rho: 0.5
measures: {levels: [0.99, 0.9997]}
output: {draws: none}
