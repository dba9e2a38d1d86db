# An internal model in the shape of Solvency II: risks add up to modules, each with
# its own dependence, and a matrix joins the modules. The figures are made up.
#
#   aggregate check configs/solvency.yaml    # prints the tree
#   aggregate run configs/solvency.yaml
#
# Capital at 99.5% is the SCR. "square-root formula" in the summary is the VaR that the
# standard formula's nested square roots would give for the same risks and correlations.

name: solvency
unit: EUR m
seed: 7
draws: 1_000_000
presample: 1_000_000    # the years of each module that are ranked

risks:
  - {name: motor, group: non_life/premium_reserve, marginal: {family: lognormal, mean: 420, cv: 0.09}}
  - {name: property, group: non_life/premium_reserve, marginal: {family: lognormal, mean: 260, cv: 0.1}}
  - {name: liability, group: non_life/premium_reserve, marginal: {family: lognormal, mean: 190, cv: 0.16}}
  - {name: windstorm, group: non_life/catastrophe, marginal: {family: pareto, alpha: 1.8, min: 8, limit: 400}}
  - {name: flood, group: non_life/catastrophe, marginal: {family: pareto, alpha: 1.6, min: 3, limit: 250}}

  - {name: mortality, group: life, marginal: {family: gamma, mean: 95, sd: 12}}
  - {name: longevity, group: life, marginal: {family: normal, mean: 0, sd: 22}}
  - {name: lapse, group: life, marginal: {family: normal, mean: 0, sd: 18}}
  - {name: expenses, group: life, marginal: {family: lognormal, mean: 60, cv: 0.1}}

  # Returns, which the amounts held turn into losses.
  - {name: equities, group: market, weight: -450, marginal: {family: student_t, df: 5, location: 6%, scale: 11%}}
  - {name: real_estate, group: market, weight: -300, marginal: {family: normal, mean: 4%, sd: 10%}}
  - {name: bonds, group: market, weight: -1800, marginal: {family: normal, mean: 2.5%, sd: 2%}}

  # A risk outside the listed groups is a member beside them.
  - {name: counterparty, marginal: {family: lognormal, mean: 6, cv: 1.5}}

dependence:
  copula: t             # between the modules' totals
  df: 8
  rho:
    default: 0.25
    pairs:
      - [non_life, life, 0]
      - [non_life, counterparty, 0.5]
  groups:
    non_life: {copula: gaussian, rho: 0.25}   # between its two sub-modules
    non_life/premium_reserve:
      copula: gaussian
      rho: {default: 0.25, pairs: [[motor, liability, 0.5]]}
    non_life/catastrophe: {copula: independent}
    life:
      copula: gaussian
      rho:
        default: 0.25
        pairs: [[mortality, longevity, -0.25], [mortality, lapse, 0], [lapse, expenses, 0.5]]
    market:
      copula: t
      df: 4
      rho: {default: 0.5, pairs: [[equities, real_estate, 0.75]]}

measures:
  levels: [0.995]

scenarios:
  - name: gaussian_modules          # what the tail dependence between modules costs
    dependence: {copula: gaussian}
  - name: perils_together
    dependence: {groups: {non_life/catastrophe: {copula: gumbel, tau: 0.3}}}
  - name: bad_market                # the market module's worst year in 20
    given: {market: {above_level: 0.95}}

limits:
  - {node: total, measure: capital, level: 0.995, max: 650}   # own funds

output:
  draws: none
