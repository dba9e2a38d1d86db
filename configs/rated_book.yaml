# Three years of a rated loan book: ratings move, LGDs are random, and the economy persists.
# The tape, the transition matrix and the correlations are made up.

name: rated_book
unit: EUR m
draws: 500_000
sampling: tail
periods: 3

ratings:
  transitions: rated_book/transitions.csv     # for one year
  spreads: {AAA: 0.4%, AA: 0.6%, A: 0.9%, BBB: 1.5%, BB: 3%, B: 5%, CCC: 10%}

risks:
  - file: rated_book/tape.csv
    # Obligor, Rating, LGD and Duration match as they are. A column may serve twice.
    columns: {name: LoanID, group: Sector, exposure: EAD, r_squared: RSQ, tag.country: Country, tag.rating: Rating}
    # Each loan loads on the sector and the country that its row names, in these
    # proportions. Its R squared then sets the size of the loadings.
    drivers_from: {Sector: 0.7, Country: 0.3}
    # The LGD is a beta with the row's mean, and is higher when the drivers are low.
    fill: {family: migration, lgd_sd: 0.2, lgd_loading: 0.3}

dependence:
  copula: gaussian
  driver_rho: rated_book/factors.csv          # its labels name the drivers
  persistence: 0.5                            # a bad year tends to follow a bad year

measures:
  levels: [0.95, 0.99, 0.999]
  exceedance:
    # A loss can be won back by upgrades, so the buffer may run out before the end.
    - {name: buffer_used_up, nodes: [total], above: 150, at: any}

scenarios:
  - name: italian_collateral
    multiply: {country=IT: {lgd: 1.2}}
  - name: italian_slump
    given: {IT: [{period: 1, at_level: 1%}, {period: 2, at_level: 10%}]}
  - name: t_copula
    dependence: {copula: t, df: 6}

output:
  draws: none
