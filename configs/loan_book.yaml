# One year of defaults in a corporate loan book, with a tranche sold on it.
# loan_book.csv is made up, and has the headers of a bank's own export.

name: loan_book
unit: EUR k
draws: 200_000
sampling: tail

risks:
  - file: loan_book.csv
    # Our name, then the table's header. PD and LGD match as they are, and so
    # do the columns loading.SECTOR. Facilities of one obligor default together.
    columns: {name: Facility, obligor: Borrower, group: Sector, exposure: EAD}
    fill: {family: default, lgd: 45%}     # for whatever a row lacks
    ignore: [Rating]

# A borrower defaults when its score is low. Sectors share the economy, so
# borrowers are correlated within a sector and, less so, across sectors.
dependence:
  copula: gaussian
  drivers:
    - {name: economy}
    - {name: construction, loadings: {economy: 0.8}}
    - {name: manufacturing, loadings: {economy: 0.85}}
    - {name: retail, loadings: {economy: 0.7}}
    - {name: services, loadings: {economy: 0.6}}

layers:
  # Investors bear the book's losses between 15,000 and 35,000.
  # The node mezzanine_net is what stays with the bank.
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
  draws: tail
