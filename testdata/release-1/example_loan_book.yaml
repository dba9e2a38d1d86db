draws: 5000
name: loan_book
unit: EUR k
risks:
  - file: loan_book.csv
    columns: {name: Facility, obligor: Borrower, group: Sector, exposure: EAD}
    fill: {family: default, lgd: 45%}
    ignore: [Rating]
dependence:
  copula: gaussian
  drivers:
    - {name: economy}
    - {name: construction, loadings: {economy: 0.8}}
    - {name: manufacturing, loadings: {economy: 0.85}}
    - {name: retail, loadings: {economy: 0.7}}
    - {name: services, loadings: {economy: 0.6}}
layers:
  - {name: mezzanine, of: total, attach: 15_000, limit: 20_000}
measures:
  levels: [0.99, 0.999]
  exceedance:
    - {name: tranche_is_hit, nodes: [mezzanine], above: 0}
    - {name: ten_in_construction, nodes: [construction/*], above: 0, at_least: 10}
scenarios:
  - name: recession
    given: {economy: {below_level: 0.05}}
  - name: construction_downgrade
    multiply: {construction: {pd: 2, lgd: 1.2}}
output:
  draws: all
