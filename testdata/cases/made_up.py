"""Writes the made-up tables of six cases, and prints the right values of the first four.

Run it in this folder. It needs NumPy, and shares no code with the engine.
"""
import numpy as np

rng = np.random.default_rng(20)


def write_matrix(path, corner, names, matrix):
    rows = [[corner, *names]] + [[name, *map(str, row)] for name, row in zip(names, matrix)]
    with open(path, "w", encoding="utf-8-sig") as f:
        f.writelines(",".join(row) + "\n" for row in rows)


def quarters(n, choices):
    upper = np.triu(rng.choice(choices, (n, n)), 1)
    return upper + upper.T + np.eye(n)


def segments():
    names = [f"segment_{i:02}" for i in range(1, 13)]
    mean = np.array([420, 260, 45, 380, 190, 30, 25, 15, 35, 20, 8, 40.0])
    cv = np.array([0.1, 0.08, 0.15, 0.08, 0.14, 0.19, 0.08, 0.06, 0.13, 0.17, 0.17, 0.17])
    while np.linalg.eigvalsh(rho := quarters(12, [0.25, 0.25, 0.5]))[0] < 0.05:
        pass
    write_matrix("core/twelve_segments_rho.csv", "line", names, rho)
    sigma, root = np.sqrt(np.log1p(cv**2)), np.linalg.cholesky(rho)
    figures = []
    for _ in range(24):
        x = mean * np.exp(sigma * (rng.standard_normal((2_000_000, 12)) @ root.T) - sigma**2 / 2)
        total = x.sum(1)
        var = np.quantile(total, 0.995)
        figures.append([var - mean.sum(), total[total > var].mean(), x[total > var, 4].mean()])
    print("capital, es, share of segment_05:", np.mean(figures, 0), "+-", 5 * np.std(figures, 0, ddof=1))


def flood():
    while not -0.2 < np.linalg.eigvalsh(rho := quarters(8, [0, 0, 0.25, 0.5, 0.75]))[0] < -0.05:
        pass
    write_matrix("files/flood_rho.csv", "basin", [f"basin_{c}" for c in "abcdefgh"], rho)
    nearest, correction = rho, 0
    for _ in range(5000):  # alternating projections with Dykstra's correction
        values, vectors = np.linalg.eigh(shifted := nearest - correction)
        nearest = (vectors * np.maximum(values, 0)) @ vectors.T
        correction = nearest - shifted
        np.fill_diagonal(nearest, 1)
    sd = np.sqrt((100 * np.expm1(nearest * np.log(1.25))).sum())
    print("eigenvalue, distance, sd:", np.linalg.eigvalsh(rho)[0], np.linalg.norm(rho - nearest), sd)


def bank():
    lines, expected = ["Id;Name;Unit;Country;EAD;LGD;PD;Default"], 0
    for i in range(1, 41):
        cells = [f"{rng.lognormal(12, 1):.4f}", f"{rng.uniform(0.1, 0.9):.6f}", f"{10 ** rng.uniform(-5, -0.5):.3G}"]
        expected += np.prod([float(cell) for cell in cells])
        lines.append(f"{i};Client  {i};{'XYZ'[i % 3]};{'NS'[i % 2]};{';'.join(cells).replace('.', ',')};Bernoulli")
    with open("files/bank_export.csv", "w", newline="\r\n") as f:
        f.write("\n".join(lines) + "\n")
    print("expected loss:", expected)


def rare_defaults():
    """The 21-factor book follows the formulas of Glasserman and Li (2005)."""
    drivers = ["market"] + [f"{kind}_{i}" for kind in ("industry", "region") for i in range(10)]
    lines = ["name,pd,exposure," + ",".join(f"loading.{driver}" for driver in drivers)]
    for k in range(1000):
        loadings = {"market": "0.8", f"industry_{k // 100}": "0.4", f"region_{k % 100 // 10}": "0.4"}
        pd, exposure = 0.01 * (1 + np.sin(16 * np.pi * (k + 1) / 1000)), 1 + 99 * k / 999
        lines.append(f"L{k + 1},{pd:.9g},{exposure:.9g}," + ",".join(loadings.get(driver, "") for driver in drivers))
    for path, rows in (("tail/glasserman_li.csv", lines), ("tail/pool250.csv", ["name"] + [f"L{i}" for i in range(250)])):
        with open(path, "w") as f:
            f.write("\n".join(rows) + "\n")


flood()
bank()
segments()
rare_defaults()
