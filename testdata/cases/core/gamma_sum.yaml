risks:
  - {name: a, marginal: {family: gamma, shape: 0.5, scale: 3}, group: x/y}
  - {name: b, marginal: {family: gamma, shape: 2, scale: 3}, group: x}
  - {name: c, marginal: {family: gamma, shape: 4, scale: 3}}
dependence: {copula: independent}
measures: {levels: [0.99]}
draws: 2_000_000
output: {draws: none}

# The total is gamma with shape 6.5, and each risk's part of a sum is its shape over 6.5.
# expect: measures node=total measure=var level=0.99 -> value 41.5323744 +- 0.21
# expect: measures node=total measure=es level=0.99 -> value 46.0277598 +- 0.28
# expect: measures node=total measure=capital level=0.99 -> value 22.0323744 +- 0.19
# expect: measures node=x measure=var level=0.99 -> value 22.6294087 +- 0.15
# expect: allocation node=a measure=es level=0.99 -> value 3.54059691 +- 0.2
# expect: allocation node=x measure=es level=0.99 -> value 17.7029845 +- 0.35
