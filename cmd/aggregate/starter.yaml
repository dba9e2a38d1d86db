# A starter job with made-up figures. A positive number is a loss.
#
#   aggregate check job.yaml    explains the model without running it
#   aggregate run job.yaml      prints the figures and writes a report
#   aggregate schema            gives your editor every key

name: starter
unit: EUR m             # only a label
seed: 1                 # the same seed gives the same figures
precision: 0.2%         # draw until VaR and ES are this close; or give a number, as draws: 1e6

# Each risk has a marginal: the distribution of its value on its own.
# Groups are paths, and every level of a path is summed.
risks:
  - name: motor
    group: insurance
    marginal: {family: lognormal, mean: 120, cv: 0.15}
  - name: property
    group: insurance
    marginal: {family: gamma, mean: 80, sd: 20}
  - name: storm
    group: insurance
    marginal: {family: pareto, alpha: 2.5, min: 8, limit: 400}
  - name: equities
    marginal: {family: student_t, df: 4, location: 5%, scale: 12%}   # a return
    weight: -200        # loss = weight x value, so this is a holding of 200
  # Many risks are better kept in a CSV, Excel or Parquet table:
  # - file: loans.csv
  #   columns: {name: Facility, exposure: EAD}
  #   fill: {family: default, lgd: 45%}

# How the risks move together. Unlike gaussian, a t copula makes extremes
# coincide, and more so the lower df is.
dependence:
  copula: t
  df: 6
  between: losses       # the correlations are those of losses, not of returns
  rho:
    default: 0.25
    pairs:
      - [property, storm, 0.5]
      - [storm, equities, 0]

# A stop loss of 100 above 300. Figures are then net, with gross beside them:
# treaties:
#   - {name: stop_loss, covers: [insurance], per: year, attach: 300, limit: 100}

measures:
  levels: [99%, 99.5%]  # of VaR, expected shortfall and capital
  exceedance:           # events whose probability you want
    - {name: storm_and_crash, nodes: [storm, equities], level: 99%}

# Each scenario runs on the same random numbers as the job itself.
scenarios:
  - {name: claims_inflation, inflate: {insurance: 1.1}}
  - {name: market_crash, given: {equities: {below_level: 1%}}}

# A breach makes `aggregate run` exit with status 3.
limits:
  - {node: total, measure: capital, level: 99.5%, max: 400}

output:
  draws: tail           # which draws to keep: auto, all, groups, tail or none
