# A company's cyber losses over one year, in the manner of FAIR (Factor Analysis of Information Risk).
# The figures are made up.
#
# Each loss scenario has a loss event frequency and a loss magnitude, as experts estimate them:
# a minimum, a most likely and a maximum, or a range that they are 90% sure of.

name: cyber
unit: EUR k
draws: 1_000_000

risks:
  # The frequency is itself uncertain. Insurance is a layer below, so this is the gross loss.
  - name: ransomware
    group: attacks
    marginal:
      family: compound
      frequency: {family: poisson, mean: {family: pert, min: 0.05, mode: 0.2, max: 1}}
      severity: {family: lognormal, quantiles: {5%: 200, 95%: 8000}}

  # Threat event frequency x vulnerability: nine attempts in ten are resisted, and cost nothing.
  - name: payment_fraud
    group: attacks
    marginal:
      family: compound
      frequency: {family: poisson, mean: {family: pert, min: 10, mode: 25, max: 80}}
      severity: {family: pert, min: 5, mode: 30, max: 400, zero_probability: 90%}

  # Every breach has a primary loss, the response. One in five has a secondary loss too: fines and lost customers.
  - name: data_breach
    group: attacks
    marginal:
      family: compound
      frequency: {family: poisson, mean: {family: lognormal, quantiles: {5%: 0.1, 95%: 1.5}}}
      severity:
        family: mixture
        probabilities: [0.8, 0.2]
        components:
          - {family: pert, min: 50, mode: 150, max: 900}              # the response alone
          - {family: lognormal, quantiles: {5%: 800, 95%: 15_000}}    # with the secondary loss

  - name: cloud_outage
    group: failures
    marginal:
      family: compound
      frequency: {family: poisson, mean: 2}
      severity: {family: triangular, min: 10, mode: 40, max: 500}

# A year of weak defences is a bad year for every kind of attack.
dependence:
  copula: t
  df: 5
  rho: {default: 0.3, pairs: [[ransomware, data_breach, 0.5]]}

# An annual policy that pays up to 10,000 of the attacks above the first 1,000.
layers:
  - {name: insurance, of: attacks, attach: 1000, limit: 10_000}

measures:
  levels: [0.9, 0.99]
  exceedance:
    - {name: over_tolerance, nodes: [total], above: 10_000}

# What two controls are worth.
scenarios:
  - name: offline_backups
    multiply: {ransomware: {severity.p95: 0.4}}
  - name: second_factor
    multiply: {ransomware: {frequency.mean: 0.6}, data_breach: {frequency.mean: 0.5}}

output:
  draws: tail
