"""Writes the made-up catastrophe tables of this folder, and the cases that read them.

Run it in this folder. It needs NumPy and SciPy, and shares no code with the engine.
Annual losses of an event table come from an FFT, and those of a year table from sorting it.
"""
import numpy as np
from scipy import stats

rng = np.random.default_rng(14)
DRAWS = 500_000
ERRORS = 5  # standard errors in a tolerance


def write(path, header, rows, separator=","):
    with open(path, "w") as f:
        f.writelines(separator.join(map(str, row)) + "\n" for row in [header, *rows])


def case(path, job, comment, expectations):
    lines = [f"# expect: {what} {value:.8g} +- {tolerance:.2g}" for what, value, tolerance in expectations]
    with open(path, "w") as f:
        f.write(f"{job}\ndraws: {DRAWS:_}\noutput: {{draws: none}}\n\n# {comment}\n" + "\n".join(lines) + "\n")


def measure(node, name, level=None, scenario="base"):
    return f"measures scenario={scenario} node={node} measure={name}" + (f" level={level}" if level else "") + " -> value"


def var(x, p, level):
    cdf, reach = np.cumsum(p), ERRORS * np.sqrt(level * (1 - level) / DRAWS)
    low, at, high = x[np.searchsorted(cdf, np.array([level - reach, level, level + reach]) - 1e-12)]
    return at, max(high - at, at - low, 1e-6 * at)


def mean(x, p):
    m = p @ x
    return m, ERRORS * np.sqrt((p @ x**2 - m**2) / DRAWS)


def es(x, p, level):
    at = var(x, p, level)[0]
    excess, tolerance = mean(np.maximum(x - at, 0), p)
    return at + excess / (1 - level), tolerance / (1 - level)


def from_rates(rates_on_grid):
    """The laws of the year's sum and of its largest event, given the rate of each loss on a grid."""
    annual = np.fft.irfft(np.exp(np.fft.rfft(rates_on_grid) - rates_on_grid.sum()))
    above = rates_on_grid.sum() - np.cumsum(rates_on_grid)
    return np.maximum(annual, 0), np.diff(np.exp(-above), prepend=0)


def certain_events():
    loss = np.minimum(np.ceil(50 * rng.pareto(1.1, 300)), 9000).astype(int)
    rate = np.round(0.05 * rng.uniform(0.2, 1, 300) / loss**0.3, 6)
    write("hurricanes.csv", ['"EventID"', '"Rate"', '"Loss"'], zip(range(1, 301), rate, loss), ";")
    x = np.arange(1 << 16, dtype=float)
    annual, largest = from_rates(np.bincount(loss, rate, len(x)))
    case("hurricane_events.yaml", "risks: [{name: wind, marginal: {family: event_table, file: hurricanes.csv}}]\nmeasures: {levels: [0.99]}",
         "Events with certain losses. The mean is exact.", [
             (measure("wind", "mean"), rate @ loss, 1e-6 * rate @ loss),
             (measure("total", "var", 0.99), *var(x, annual, 0.99)),
             (measure("total", "es", 0.99), *es(x, annual, 0.99)),
             (measure("total", "es_occurrence", 0.99), *es(x, largest, 0.99))])


def uncertain_events():
    # The fourth has too large an sd for any beta, and the last never happens.
    events = [(0.12, 400, 300, 200, 60000), (0.08, 250, 350, 150, 4000), (0.25, 150, 60, 40, 9000), (0.1, 120, 400, 300, 900),
              (0.04, 900, 200, 500, 3000), (0.02, 2000, 300, 300, 2500), (0, 5000, 900, 900, 70000)]
    write("rms_events.csv", ["EVENTID", "RATE", "PERSPVALUE", "STDDEVI", "STDDEVC", "EXPVALUE"], [(i + 1, *e) for i, e in enumerate(events)])
    x = np.arange(1 << 18) / 2
    rates = np.zeros(len(x))
    for rate, loss, independent, correlated, exposure in events:
        m, s = loss / exposure, (independent + correlated) / exposure
        size = m * (1 - m) / s**2 - 1
        cdf = stats.beta.cdf((x + 0.25) / exposure, m * size, (1 - m) * size) if size > 0 else 1.0 * (x >= loss)
        rates += rate * np.diff(cdf, prepend=0)
    annual, largest = from_rates(rates)
    centre = annual @ x
    variance, tolerance = mean((x - centre) ** 2, annual)
    case("uncertain_events.yaml", "risks: [{name: wind, marginal: {family: event_table, file: rms_events.csv}}]",
         "Secondary uncertainty, under RMS's headers. Event 4 has no beta, and event 7 never happens.\n# expect: says beta", [
             (measure("wind", "mean"), sum(e[0] * e[1] for e in events), 1e-6),
             (measure("total", "sd"), np.sqrt(variance), tolerance / 2 / np.sqrt(variance)),
             (measure("total", "var_occurrence", 0.99), *var(x, largest, 0.99)),
             (measure("total", "var", 0.99), *var(x, annual, 0.99))])


def oasis_years():
    periods, samples, rows, means = 200, 4, [], []
    losses = np.zeros((periods * samples, 3))
    for period in sorted(rng.choice(periods - 5, 50, replace=False)):
        for k in range(rng.choice([1, 1, 2, 3])):
            event, size = len(means) // 2 + 1, rng.lognormal(13, 1)
            sampled = np.round(size * rng.lognormal(0, 0.5, samples) * (rng.uniform(size=samples) < 0.9), 2)
            losses[period * samples:(period + 1) * samples, k] = sampled
            start = (period + 1, "0.005000", event, period + 1, 1, 1, 1)
            rows += [(*start, -1, round(size, 2))] + [(*start, s + 1, loss) for s, loss in enumerate(sampled) if loss > 0]
            means += [(*start, 1, round(size, 2)), (*start, 2, round(sampled.mean(), 2))]
    header = ["Period", "PeriodWeight", "EventId", "Year", "Month", "Day", "SummaryId"]
    write("oasis_samples.csv", header + ["SampleId", "Loss"], rows)
    write("oasis_means.csv", header + ["SampleType", "MeanLoss"], means[:8])
    p = np.full(len(losses), 1 / len(losses))
    annual, recovery = np.sort(losses.sum(1)), np.clip(losses - 1e6, 0, 1e6).sum(1)
    case("oasis_years.yaml", "risks: [{name: wind, marginal: {family: year_table, file: oasis_samples.csv}}]\n"
         "treaties: [{name: xl, covers: [wind], per: occurrence, attach: 1_000_000, limit: 1_000_000}]\nmeasures: {return_periods: [50]}",
         "In the form of Oasis's output: 50 of 200 periods have rows, with four samples, and rows that are no samples.", [
             (measure("total", "mean", scenario="gross"), annual.mean(), 0.01),
             (measure("wind", "es", 0.98, "gross"), es(annual, p, 0.98)[0], 0.1),
             (measure("total", "es", 0.98, "gross"), *es(annual, p, 0.98)),
             (measure("total", "es_occurrence", 0.98, "gross"), *es(np.sort(losses.max(1)), p, 0.98)),
             (measure("xl", "mean"), *mean(recovery, p)),
             ("treaties name=xl -> attach_probability", *mean(1.0 * (recovery > 0), p))])


certain_events()
uncertain_events()
oasis_years()
