# One year of a mid-sized composite insurer. The figures are made up.
#
#   aggregate run configs/insurer.yaml
#
# Each risk is the year's claims or costs, so capital (VaR less the mean) is
# what must be held on top of the expected amount.

name: insurer
unit: EUR m
seed: 42
draws: 2_000_000

risks:
  # Many small claims: a lognormal or gamma, from the plan's mean and its spread.
  - name: motor
    group: non_life/retail
    marginal: {family: lognormal, mean: 420, cv: 0.09}
  - name: household
    group: non_life/retail
    marginal: {family: gamma, mean: 180, cv: 0.12}
  - name: liability
    group: non_life/commercial
    marginal: {family: lognormal, mean: 190, cv: 0.2}
  - name: fire
    group: non_life/commercial
    marginal: {family: gamma, mean: 140, cv: 0.25}

  # Catastrophes have Pareto tails, which end at the sums insured.
  - name: storm
    group: non_life/catastrophe
    marginal: {family: pareto, alpha: 1.8, min: 12, limit: 600}
  - name: flood
    group: non_life/catastrophe
    marginal: {family: pareto, alpha: 1.6, min: 5, limit: 400}

  - name: mortality
    group: life
    marginal: {family: gamma, mean: 95, sd: 14}
  - name: longevity
    group: life
    marginal: {family: lognormal, mean: 150, sd: 16}

  # Investments are returns. A negative weight, the amount held, makes them losses.
  - name: equities
    group: investments
    marginal: {family: student_t, df: 5, location: 6%, scale: 12%}
    weight: -450
  - name: bonds
    group: investments
    marginal: {family: normal, mean: 2.5%, sd: 2.5%}
    weight: -1800

dependence:
  copula: t             # unlike a Gaussian copula, it lets extremes coincide
  df: 6
  between: losses       # the correlations are those of losses, not of returns
  rho:
    default: 0.15
    pairs:
      - [motor, liability, 0.5]
      - [motor, household, 0.25]
      - [household, fire, 0.4]
      - [household, storm, 0.4]
      - [household, flood, 0.3]
      - [storm, flood, 0.4]
      - [mortality, longevity, -0.25]
      - [equities, bonds, 0.5]

measures:
  levels: [0.99, 0.995]
  exceedance:
    # Both are beyond their own 1-in-100 loss in the same year.
    - {name: storm_and_crash, nodes: [storm, equities], level: 0.99}
    # The year costs more than premiums and own funds together.
    - {name: ruin, nodes: [total], above: 2000}

# Each scenario uses the same random numbers, so a change is the stress and not noise.
scenarios:
  - name: claims_inflation
    inflate: {non_life: 1.1}
  - name: fatter_tails
    dependence: {df: 3}
  - name: market_crash
    given: {equities: {below_level: 0.05}}

limits:
  - {node: total, measure: capital, level: 0.995, max: 750}

output:
  draws: tail           # keeps the worst 1% of the draws
