# Drivers and obligors under each form of the t copula, with layers and events.
draws: 5000
seed: 7
risks:
  - {name: motor, group: claims, marginal: {family: lognormal, mean: 10, cv: 0.5}, loadings: {inflation: 0.6}}
  - {name: storm, group: claims, marginal: {family: gamma, mean: 8, cv: 0.9}, loadings: {weather: 0.5}}
  - {name: loan, group: credit, obligor: acme, marginal: {family: default, exposure: 21, lgd: 0.5, pd: 0.08}, loadings: {economy: 0.5}}
  - {name: bond, group: credit, obligor: acme, marginal: {family: default, exposure: 9, lgd: 0.7, pd: 0.2}, loadings: {economy: 0.5}}
dependence:
  copula: gaussian
  drivers: [{name: economy}, {name: weather}, {name: inflation, loadings: {economy: -0.3}}]
  driver_rho: 0.1
layers:
  - {name: stop_loss, of: claims, attach: 25, limit: 15, share: 0.8, ceded: true}
  - {name: tranche, of: credit, attach: 5, limit: 8}
measures:
  levels: [0.95]
  exceedance:
    - {name: both_default, nodes: [credit/*], above: 0}
    - {name: quiet_year, nodes: [motor, storm], level: 0.8, tail: lower}
scenarios:
  - {name: t, dependence: {copula: t, df: 5}}
  - {name: t_by_drivers, dependence: {copula: t, df: 5, mixing: drivers}}
  - {name: t_grouped, dependence: {copula: t, df: 5}, risks: {motor: {df: 3}, storm: {skew: 1.5}}}
  - {name: t_recession, dependence: {copula: t, df: 5}, given: {economy: {below_level: 0.05}}}
  - {name: t_by_drivers_recession, dependence: {copula: t, df: 5, mixing: drivers}, given: {economy: {at_level: 0.05}}}
  - {name: inflation, given: {inflation: {above_level: 0.9}}}
