"""Writes the made-up histories in this folder. Needs NumPy and SciPy."""
import numpy as np
from scipy import stats

random = np.random.default_rng(2026)


def write(name, dates, columns, decimals):
    with open(name, "w") as out:
        print("date", *columns, sep=",", file=out)
        for date, row in zip(dates, zip(*columns.values())):
            print(date, *(f"{value:.{decimals}f}" for value in row), sep=",", file=out)


def months(first, count):
    return (np.datetime64(first, "M") + np.arange(count)).astype("datetime64[D]")


# Losses: a Gumbel copula with theta 1.6, through its positive stable frailty.
n, alpha = 1040, 1 / 1.6
frailty = stats.levy_stable(alpha, 1, scale=np.cos(np.pi * alpha / 2) ** (1 / alpha)).rvs(n, random)
u = np.exp(-((random.exponential(size=(3, n)) / frailty) ** alpha))
write("losses.csv", np.datetime64("2006-01-02") + 7 * np.arange(n), {
    "motor": stats.gamma(2, scale=5).ppf(u[0]),
    "property": stats.lognorm(0.8, scale=np.exp(1.5)).ppf(u[1]),
    "storm": stats.lomax(2.5, scale=9).ppf(np.maximum(0, (u[2] - 0.2) / 0.8)),
}, 3)

# Yields in percent: daily shocks to the level, slope and curvature of a Nelson-Siegel curve, and a little noise.
n, years = 500, np.array([1, 2, 3, 5, 7, 10, 20, 30])
slope = (1 - np.exp(-years / 3)) / (years / 3)
shapes = np.array([np.ones(len(years)), slope, slope - np.exp(-years / 3)])
shocks = random.standard_normal((n, 3)) * [0.045, 0.05, 0.1] @ shapes + 0.006 * random.standard_normal((n, len(years)))
curves = 5 - slope + np.cumsum(shocks, axis=0)
write("yields.csv", np.busday_offset("2024-01-02", np.arange(n)), {f"{y}y": c for y, c in zip(years, curves.T)}, 3)

# Monthly returns in percent: three funds on two observed factors.
n = 240
market = 0.6 + 4 * random.standard_normal(n)
size = 0.2 * market + 2.5 * random.standard_normal(n)
write("funds.csv", months("2006-01", n), {
    "market": market,
    "size": size,
    "growth": 0.1 + 1.2 * market + 0.4 * size + 2 * random.standard_normal(n),
    "income": 0.2 + 0.7 * market - 0.2 * size + 1.5 * random.standard_normal(n),
    "small": 1.0 * market + 0.9 * size + 2 * random.standard_normal(n),
}, 2)

# Operational losses: ten years of Poisson counts of lognormals, of which those from 20,000 were recorded.
start, days, rows = np.datetime64("2016-01-01"), 3653, []
for event_type, rate, mu, sigma in [("fraud", 150, 9, 1.6), ("conduct", 30, 10.5, 2), ("processing", 100, 9.3, 1.4)]:
    n = random.poisson(10 * rate)
    rows += zip(start + random.integers(days, size=n), [event_type] * n, random.choice(["retail", "corporate"], n), random.lognormal(mu, sigma, n))
with open("events.csv", "w") as out:
    print("EventID,Date,EventType,BusinessLine,GrossLoss", file=out)
    for number, (date, event_type, line, loss) in enumerate(sorted(rows)):
        if loss >= 20_000:
            print(10_001 + number, date, event_type, line, round(loss), sep=",", file=out)
