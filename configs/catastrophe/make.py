"""Writes the two made-up catastrophe tables of reinsured.yaml. Run it in this folder; it needs NumPy."""
import numpy as np

rng = np.random.default_rng(7)

# A year loss table, as Verisk writes one: 2,000 years of storms, each with its loss to two lines.
with open("storm_years.csv", "w") as f:
    f.write("YearID,EventID,LOB,GrossLoss\n")
    event = 110000
    for year in range(1, 2001):
        for _ in range(rng.poisson(0.4)):
            event, size = event + 1, min(6 * (1 + rng.pareto(1.3)), 420)
            f.write(f"{year},{event},property,{size:.2f}\n")
            if rng.uniform() < 0.5:
                f.write(f"{year},{event},motor,{size * rng.uniform(0.05, 0.4):.2f}\n")

# An event loss table, as RMS writes one: 300 earthquakes, each with its rate and the uncertainty of its loss.
with open("quake_events.csv", "w") as f:
    f.write("EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n")
    for event in range(1, 301):
        loss = rng.lognormal(2.8, 1.1)
        rate = 0.002 * rng.uniform(0.3, 1.7) / loss**0.6
        f.write(f"{event},{rate:.7f},{loss:.2f},{0.35 * loss:.2f},{0.25 * loss:.2f},{loss * rng.uniform(8, 25):.1f}\n")
