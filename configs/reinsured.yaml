# One year of a reinsured property and motor insurer. The figures and the tables are made up.
#
#   aggregate check configs/reinsured.yaml
#   aggregate run configs/reinsured.yaml
#
# Every figure is net of the treaties. The scenario gross, which has none, runs beside it on the same years.

name: reinsured
unit: EUR m
draws: 1_000_000

risks:
  # Small claims come as the year's sum. Large ones come one by one, so that a treaty can act on each.
  - {name: property_small, group: property, marginal: {family: lognormal, mean: 160, cv: 0.08}}
  - name: property_large
    group: property
    marginal:
      family: compound
      frequency: {family: poisson, mean: 9}
      severity: {family: pareto, alpha: 1.6, min: 1, limit: 60}
  - {name: motor_small, group: motor, marginal: {family: lognormal, mean: 210, cv: 0.05}}
  - name: motor_large
    group: motor
    marginal:
      family: compound
      frequency: {family: negative_binomial, mean: 5, sd: 2.6}
      severity: {family: pareto, alpha: 2.1, min: 1, limit: 40}

  # These two read the same simulated years, so one storm can hit both lines.
  - name: storm
    group: property
    marginal: {family: year_table, file: catastrophe/storm_years.csv, years: 2000, where: {LOB: property}, catalogue: storms}
  - name: hail
    group: motor
    marginal: {family: year_table, file: catastrophe/storm_years.csv, years: 2000, where: {LOB: motor}, catalogue: storms}
  # Events with Poisson rates, each with the uncertainty of its loss.
  - {name: quake, group: property, marginal: {family: event_table, file: catastrophe/quake_events.csv}}

dependence:
  copula: gaussian      # joins the gross years
  rho:
    default: 0
    pairs:
      - [property_small, motor_small, 0.4]
      - [property_small, property_large, 0.25]
      - [motor_small, motor_large, 0.25]

treaties:
  # 22 xs 3 on each large claim, after the first 5 of the year's recoveries.
  - {name: risk_xl, covers: [property_large, motor_large], per: occurrence, attach: 3, limit: 22, aggregate_deductible: 5, priority: 1}
  # A fifth of what is left of property.
  - {name: quota_share, covers: [property], share: 20%, priority: 2}
  # A tower: both layers see each event's loss to all lines, net of the quota share.
  - {name: cat_first, covers: [storm, hail, quake], per: occurrence, attach: 25, limit: 50, reinstatements: [100%, 100%], premium: 4, priority: 3}
  - {name: cat_second, covers: [storm, hail, quake], per: occurrence, attach: 75, limit: 150, reinstatements: [100%], premium: 3.5, priority: 3}
  - {name: stop_loss, covers: [total], per: year, attach: 450, limit: 50, share: 90%, priority: 4}

measures:
  return_periods: [200]

scenarios:
  - {name: higher_retention, treaties: {cat_first: {attach: 40, limit: 35, premium: 2.2}}}
  - {name: no_stop_loss, treaties: {stop_loss: none}}
  - {name: claims_inflation, inflate: {total: 1.08}}
