# A small job with a precision, which takes some 100,000 draws.
precision: 1%
sampling: plain
risks: [{name: a, marginal: {family: normal, mean: 0, sd: 1}}]
measures: {levels: [0.9]}
scenarios: [{name: larger, scale: {a: 1.1}}]
