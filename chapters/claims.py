# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The paper's claims
#
# Each row states a claim of the paper in our words, a test for it, and the number that this build
# finds. The paper's claims are qualitative, so the thresholds are ours. The page computes its own
# numbers, and its verdicts follow them.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [10, 100, 1e3, 1e4, 1e5, 1e6, 1e7]  # times T of the simulations
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "claims", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)


def over(function, times):
    return np.array(
        [[function(ns.Experiment.from_snr(c, t, dt)) for t in times] for c in snrs]
    )


def departure(time):
    pairs = [
        (ns.fisher.homodyne, ns.splot.homodyne),
        (ns.fisher.counting_bound, ns.splot.counting),
        (ns.fisher.quantum_limit, ns.splot.quantum_limit),
    ]
    return max(
        abs(over(finite, [time]) / over(limit, [time]) - 1).max()
        for finite, limit in pairs
    )


def verdict(holds, partly=False):
    return (
        "**Holds**" if holds else "**In part**" if partly else "**Not on this grid**"
    )


def report(*rows):
    book.table(["Claim", "Test", "We find", "Verdict"], rows)


times = np.geomspace(max(0.1, dt), 100, 31)
homodyne = over(ns.fisher.homodyne, times)
stein, quantum = (
    over(ns.fisher.counting_bound, times),
    over(ns.fisher.quantum_limit, times),
)
weak = f"$C$ = {number(snrs[0], None)}"
integrals = [
    over(lambda e, f=f: f(e, method="integral") / f(e), [100])
    for f in (ns.splot.homodyne, ns.splot.counting)
]
law = (
    snrs[0] * (over(ns.splot.counting, [100]) / over(ns.splot.homodyne, [100]))[0, 0]
)
share, gain, gap = (
    (homodyne / quantum)[0].max(),
    (stein / homodyne)[0].min(),
    1 - (stein / quantum).min(),
)
say(f"All tests use $C$ = {book.listed(snrs)}.")

# %% [markdown]
# ## Information

# %% tags=["hide-input"]
report(
    [
        "The long-time integrals have the closed forms (3.3) and (3.4).",
        "Integrate numerically.",
        f"They {book.agreement(integrals, 1, 1e-9)}",
        verdict(np.allclose(integrals, 1, rtol=0, atol=1e-9)),
    ],
    [
        "A weak signal gives counting $1/C$ times the information.",
        f"$C$ times the ratio, at {weak}, is within 10% of 1.",
        number(law),
        verdict(abs(law - 1) < 0.1),
    ],
    [
        "All three informations tend to their limits.",
        "They are within 1% at $T$ = 1000.",
        f"Within {percent(departure(1000))}",
        verdict(departure(1000) < 0.01),
    ],
    [
        r"The limits are adequate beyond $T\approx5$.",
        "They are within 15% at $T$ = 5.",
        f"Within {percent(departure(5))}",
        verdict(departure(5) < 0.15, departure(5) < 0.3),
    ],
    [
        "Homodyne falls far short of the quantum limit at low $C$.",
        f"It stays below a quarter of it at {weak}.",
        f"At most {percent(share)}",
        verdict(share < 0.25),
    ],
    [
        "Stein's bound and the quantum limit are close.",
        "The gap stays below 10%.",
        f"At most {percent(gap)}",
        verdict(gap < 0.1, gap < 0.3),
    ],
    [
        "Counting stays superior at low $C$ and short $T$.",
        f"It has over twice the information at {weak}.",
        f"{number(gain)} times at the lowest",
        verdict(gain > 2, gain > 1),
    ],
)
say(
    f"Where no time is named, $T$ runs from {number(times[0], None)} to {number(times[-1], None)}."
)

# %% [markdown]
# ## Estimation

# %% tags=["hide-input"]
experiments = [ns.Experiment.from_snr(c, t, dt) for c in snrs for t in durations]
runs = [
    ns.sweep(experiments, readout, trials, seed)
    for readout in ("homodyne", "counting")
]
shape = (2, len(snrs), len(durations))
mse = np.reshape([[run.mse for run in row] for row in runs], shape)
efficiency = np.reshape([[run.efficiency for run in row] for row in runs], shape)
final, allowed = abs(efficiency[..., -1] - 1).max(), 0.02 + 4 * np.sqrt(2 / trials)
best = max(runs[0], key=lambda run: run.efficiency)
ratio, mismatch = (mse[0] / mse[1])[0].min(), efficiency[1] / efficiency[0]
worst, off = (
    np.exp(abs(np.log(efficiency)).max()),
    np.exp(abs(np.log(mismatch)).max()),
)
scaled = ns.Experiment(ns.OrnsteinUhlenbeck(1e-3), snrs[0] / 8e-3, durations[0], dt)
rescaled = ns.monte_carlo(scaled, "homodyne", trials, seed).mse / 1e-6
report(
    [
        "Both errors approach their bounds.",
        f"Efficiencies are within {percent(allowed)} of 1 at the longest time.",
        f"Within {percent(final)}",
        verdict(final < allowed),
    ],
    [
        "Errors never differ much from the bounds.",
        "They stay within a factor of 3.",
        f"A factor of {number(worst, 2)}",
        verdict(worst < 3, worst < 10),
    ],
    [
        "Bias lets homodyne beat its bound slightly.",
        "The peak efficiency is between 100% and 125%.",
        f"{percent(best.efficiency, 3)}, with {percent(best.bias_share)} of the error due to bias",
        verdict(1 < best.efficiency < 1.25, best.efficiency > 1),
    ],
    [
        "Counting has the smaller error at low $C$.",
        f"The ratio of errors stays above 2 at {weak}.",
        f"{number(ratio)} at the lowest",
        verdict(ratio > 2, ratio > 1),
    ],
    [
        "The ratio of errors follows the ratio of informations.",
        "They stay within a factor of 3.",
        f"A factor of {number(off, 2)}",
        verdict(off < 3, off < 10),
    ],
    [
        r"Errors scale as $\theta^2$ at fixed $C$.",
        r"Repeat one point with $\theta = 0.001$.",
        f"They {book.agreement(rescaled, mse[0, 0, 0], 1e-6)}",
        verdict(abs(rescaled / mse[0, 0, 0] - 1) < 1e-6),
    ],
)
say(f"The simulations use {trials:,} trials at $T$ = {book.listed(durations)}.")

# %% [markdown]
# ## What the paper could not do
#
# The paper calls the exact counting likelihood intractable, to its authors' knowledge. For its own OU
# signal [it can be computed](exact_counting.ipynb). The same chapter shows that the two bounds part
# for strong signals, and why.
