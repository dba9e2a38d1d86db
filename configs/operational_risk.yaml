# A bank's operational losses over one year, by the loss distribution approach.
# The figures are made up.
#
# Each cell is a compound: a random number of events, each of a random size.

name: operational_risk
unit: EUR k
draws: 300_000
sampling: tail

risks:
  # Frequent and small. An sd above the square root of the mean says that events cluster.
  - name: card_fraud
    group: fraud
    marginal:
      family: compound
      frequency: {family: negative_binomial, mean: 2500, sd: 400}
      severity: {family: lognormal, mean: 2, cv: 2}

  # Rare and large.
  - name: internal_fraud
    group: fraud
    marginal:
      family: compound
      frequency: {family: poisson, mean: 1.5}
      severity: {family: lomax, alpha: 1.8, scale: 600, limit: 250_000}

  # A spliced severity: a lognormal body up to 500, and a generalised Pareto tail beyond.
  - name: conduct
    group: clients
    marginal:
      family: compound
      frequency: {family: poisson, mean: 30}
      severity:
        family: mixture
        probabilities: [0.95, 0.05]
        components:
          - {family: lognormal, mu: 4, sigma: 1.1, truncate: {min: 10, max: 500}}
          - {family: gpd, xi: 0.45, scale: 900, shift: 500}

  - name: processing_errors
    group: operations
    marginal:
      family: compound
      frequency: {family: poisson, mean: 180}
      severity: {family: weibull, shape: 0.5, scale: 12}

  # A limit on the severity acts on each event: insurance pays what is above 5,000.
  - name: outages
    group: operations
    marginal:
      family: compound
      frequency: {family: poisson, mean: 4}
      severity: {family: lognormal, mean: 450, cv: 3, limit: 5000}

# A Gumbel copula is strongest among large losses: bad years are bad everywhere.
dependence:
  copula: gumbel
  tau: 0.2

measures:
  levels: [0.99, 0.999]

scenarios:
  - name: more_fraud
    multiply: {fraud: {frequency.mean: 1.5}}
  - name: dearer_events
    inflate: {total: 1.2}       # event by event, before each limit

output:
  draws: tail
