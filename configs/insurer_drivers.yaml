# A non-life insurer whose dependence comes from named causes instead of a
# matrix, with a stop-loss treaty on its claims. The figures are made up.
#
#   economy -> inflation -> medical_costs        weather -> windstorms
#
# Ask the graph: aggregate check configs/insurer_drivers.yaml --independent motor,liability --given inflation

name: insurer_drivers
unit: EUR m
draws: 300_000
sampling: tail

risks:
  - name: motor
    group: claims/casualty
    marginal: {family: lognormal, mean: 300, cv: 0.1}
    loadings: {inflation: 0.5, weather: 0.2}
  - name: liability
    group: claims/casualty
    marginal: {family: lognormal, mean: 160, cv: 0.22}
    loadings: {medical_costs: 0.6}
  - name: workers_compensation
    group: claims/casualty
    marginal: {family: gamma, mean: 110, cv: 0.18}
    loadings: {medical_costs: 0.6, economy: -0.2}
  - name: household
    group: claims/property
    marginal: {family: gamma, mean: 170, cv: 0.12}
    loadings: {inflation: 0.3, weather: 0.5}

  # A catastrophe model's annual aggregate (AEP) curve.
  - name: storm
    group: claims/property
    marginal:
      family: curve
      return_periods: [2, 10, 50, 200, 1000]
      losses: [8, 45, 140, 290, 520]
    loadings: {windstorms: 0.9}

  # A return rises with its score, so a strong economy is a gain.
  - name: equities
    marginal: {family: student_t, df: 5, location: 6%, scale: 12%}
    weight: -350
    loadings: {economy: 0.75}

dependence:
  copula: gaussian
  drivers:
    - {name: economy}
    - {name: inflation, loadings: {economy: -0.3}}
    - {name: medical_costs, loadings: {inflation: 0.7}}
    - {name: weather}
    - {name: windstorms, loadings: {weather: 0.6}}

layers:
  # Reinsurers pay 90% of the claims between 950 and 1,200. As the treaty is
  # ceded, the total is net of it and it has a negative allocation.
  - {name: stop_loss, of: claims, attach: 950, limit: 250, share: 90%, ceded: true}

measures:
  levels: [0.99, 0.995]
  exceedance:
    - {name: treaty_pays, nodes: [stop_loss], above: 0}
    - {name: treaty_is_exhausted, nodes: [claims], above: 1200}

scenarios:
  # A condition on an inner driver moves its parents too: the economy is weak here.
  - name: inflation_shock
    given: {inflation: {above_level: 0.95}}

output:
  draws: tail
