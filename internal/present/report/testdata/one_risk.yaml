# One risk, no unit, and most years without a loss.
draws: 100_000
risks:
  - name: quake
    marginal: {family: lognormal, mean: 40, cv: 1.2, zero_probability: 0.8}
