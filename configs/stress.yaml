# A risk committee's questions, with every kind of scenario. The figures are made up.
#
#   aggregate run configs/stress.yaml
#   aggregate run configs/stress.yaml --scenario recession

name: stress
unit: EUR m
draws: 200_000
sampling: tail

risks:
  - name: motor
    group: insurance
    marginal: {family: lognormal, mean: 120, cv: 0.15}
    loadings: {inflation: 0.6}
  - name: liability
    group: insurance
    marginal: {family: lognormal, mean: 70, cv: 0.35}
    loadings: {inflation: 0.5, economy: -0.2}
  - name: storm
    group: insurance
    marginal: {family: pareto, alpha: 2.2, min: 10, limit: 300}
  - name: equities
    group: assets
    marginal: {family: student_t, df: 5, location: 6%, scale: 12%}
    weight: -250
    loadings: {economy: 0.8}
  - name: reinsurer_default
    group: assets
    marginal: {family: default, pd: 0.4%, exposure: 90, lgd: 50%}
    asset_correlation: {economy: 0.24}

dependence:
  copula: gaussian
  drivers:
    - {name: economy}
    - {name: inflation, loadings: {economy: -0.3}}

measures:
  levels: [0.995]
  bounds: true          # the best and worst VaR that any dependence could give

scenarios:
  # What if claims cost 10% more? The storm's limit of 300 stays where it is.
  - name: claims_inflation
    inflate: {insurance: 1.1}

  # What if we hold half as much again in equities?
  - name: more_equities
    scale: {equities: 1.5}

  # What if our reinsurer is downgraded, and liability is less certain than we think?
  - name: weaker_assumptions
    multiply: {reinsurer_default: {pd: 5}, liability: {cv: 1.3}}

  # What if storms have a heavier tail? The other keys of the marginal stay.
  - name: climate
    risks: {storm: {marginal: {alpha: 1.7}}}

  # What if correlations rise? A correlation takes the place of the drivers.
  - name: high_correlation
    dependence: {rho: 0.6, between: losses}

  # How much of the figure is the copula's doing?
  - name: t_copula
    dependence: {copula: t, df: 4}

  # What if the economy is in its worst 5%? Every draw of this scenario is.
  - name: recession
    given: {economy: {below_level: 0.05}}

  # Keys combine.
  - name: stagflation
    given: {economy: {at_level: 0.1}, inflation: {at_level: 0.95}}
    inflate: {insurance: 1.05}

# A breach gives exit status 3. Lower a max to see one.
limits:
  - {node: total, measure: capital, level: 0.995, max: 220}
  - {node: total, measure: var, level: 0.995, max: 550, scenario: all}
  - {node: assets, measure: es, level: 0.995, max: 330, scenario: recession}

output:
  draws: none
