risks: [{csv: "name\na\nb\nc\nd\n", fill: {family: normal, mean: 0, sd: 1}}]
dependence: {copula: gaussian, rho: single_precision.csv}
draws: 200_000
output: {draws: none}

# The matrix is cos(x - y) for the angles 0, 0.7, 1.9 and 2.6, which has rank 2, rounded to single precision.
# The total's sd is the length of the sum of the unit vectors at those angles.
# expect: measures node=total measure=sd -> value 2.18566 +- 0.015
# expect: says single precision
