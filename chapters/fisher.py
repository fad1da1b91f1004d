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
# # Fisher information
#
# The long-time formulas {eq}`j-hom-long` and {eq}`j-count-long` are simple, and they promise a large
# advantage for counting. This chapter remakes the paper's first figure, which tests both points at
# finite times. The paper does not state its values of $C$ or its range of $T$, so the grid is our own.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [0.1, 0.13, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5, 0.63, 0.8,
             1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10, 13, 16, 20, 25,
             32, 40, 50, 63, 80, 100]  # observation times T  # fmt: skip
dt = 0.01  # time between samples

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("fisher", snrs=snrs, durations=durations, dt=dt)

# %% [markdown]
# ## Three informations
#
# At each point of the grid we evaluate the homodyne information {eq}`j-hom`, Stein's bound
# {eq}`stein` and the quantum limit {eq}`j-ec`. We set $\theta = 1$, which
# [loses nothing](rescaling.ipynb).

# %%
experiments = [[ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs]


def over_grid(information):
    return np.array([[information(e) for e in row] for row in experiments])


homodyne = over_grid(ns.fisher.homodyne)
stein = over_grid(ns.fisher.counting_bound)
quantum = over_grid(ns.fisher.quantum_limit)
homodyne_long, counting_long = (
    over_grid(ns.splot.homodyne),
    over_grid(ns.splot.counting),
)

# %% tags=["hide-input"]
ratios = {
    r"$J^\mathrm{hom}\,/\,J^\mathrm{hom}_\mathrm{long}$": homodyne / homodyne_long,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{count}_\mathrm{long}$": stein / counting_long,
    r"$J^\mathrm{EC}\,/\,J^\mathrm{EC}_\mathrm{long}$": quantum
    / over_grid(ns.splot.quantum_limit),
    r"$J^\mathrm{hom}\,/\,J^\mathrm{EC}$": homodyne / quantum,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{EC}$": stein / quantum,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{hom}$": stein / homodyne,
}
figure, panels = book.panels(2, 3, height=5.2)
marker = "o" if len(durations) < 8 else ""
for panel, (name, ratio) in zip(panels, ratios.items(), strict=True):
    panel.axhline(1, color="0.7", linewidth=0.7)
    for i, c in enumerate(snrs):
        panel.semilogx(
            durations, ratio[i], **book.colour(i), marker=marker, label=f"$C$ = {c:g}"
        )
    panel.set(xlabel="$T$", ylabel=name)
panels[3].set_yscale("log")
panels[5].set_yscale("log")
book.legend(figure)
book.show(
    figure,
    "fisher",
    rf"""The paper's first figure, at $\delta t$ = {number(dt, None)}. Top: (a) the homodyne information,
    (b) Stein's bound for counting and (c) the quantum limit, each over its long-time limit. Bottom:
    (d) homodyne and (e) Stein's bound over the quantum limit, and (f) Stein's bound over homodyne.""",
    alt="Six panels of information ratios against observation time, with one curve for each signal-to-noise ratio.",
)

# %% tags=["remove-input"]
weak, last = number(snrs[0], None), number(durations[-1], None)
departure = max(abs(ratio[:, -1] - 1).max() for ratio in list(ratios.values())[:3])
gap, advantage = 1 - stein / quantum, stein / homodyne
row, column = np.unravel_index(gap.argmax(), gap.shape)
say(
    f"""
    **Panels (a) to (c) test the long-time limits.** At $T$ = {last} every curve is within
    {percent(departure)} of its limit. At $T$ = {number(durations[0], None)} and $C$ = {weak}, homodyne
    detection has {percent(homodyne[0, 0] / homodyne_long[0, 0])} of the information that its limit
    promises, and counting has at least {percent(stein[0, 0] / counting_long[0, 0])}.
    """,
    f"""
    **Panel (e) is the sandwich.** The true counting information lies between this curve and 1. The
    widest gap on the grid is {percent(gap.max())}, at $C$ = {number(snrs[row], None)} and
    $T$ = {number(durations[column], None)}.
    {"So both bounds are tight here." if gap.max() < 0.1 else "There the bounds no longer pin it down."}
    [A later chapter](exact_counting.ipynb) finds the exact value.
    """,
    f"""
    **Panels (d) and (f) answer the paper's question.** At $C$ = {weak}, homodyne detection never gets
    more than {percent((homodyne / quantum)[0].max())} of the quantum limit, and Stein's bound is between
    {number(advantage[0].min())} and {number(advantage[0].max())} times the homodyne information.
    {"Counting wins at every point of the grid." if advantage.min() > 1 else "At some points of the grid the bound falls below homodyne, and so cannot say which readout wins."}
    """,
)

# %% [markdown]
# Why should a short record hurt homodyne detection more? For a weak signal,
# $\theta^2J^\text{hom} \propto \sum_{jk}\Gamma_{jk}^2$: it lives on *pairs* of samples within a decay time
# of each other, and a sample near either end has lost half its partners. Counting lives on single
# photons, and those arrive at a steady rate from the first instant.
#
# ## How long is long enough?
#
# The paper finds the long-time limits adequate beyond $T\approx5$. We can ask for a stated accuracy:
# the table gives the time beyond which each information stays within 10%, and within 1%, of its limit.


# %% tags=["hide-input"]
def long_enough(snr, finite, limit, tolerance):
    def outside(samples):
        e = ns.Experiment.from_snr(snr, samples * dt, dt)
        return abs(finite(e) / limit(e) - 1) > tolerance

    scan = np.unique(np.geomspace(1, 1e4 / dt, 60).round())
    misses = [i for i, samples in enumerate(scan) if outside(samples)]
    if not misses or misses[-1] == len(scan) - 1:
        return "never" if misses else "always"
    low, high = scan[misses[-1]], scan[misses[-1] + 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if outside(middle) else (low, middle)
    return number(high * dt, 2)


pairs = {
    "Homodyne": (ns.fisher.homodyne, ns.splot.homodyne),
    "Stein": (ns.fisher.counting_bound, ns.splot.counting),
    "Quantum": (ns.fisher.quantum_limit, ns.splot.quantum_limit),
}
columns = [(name, tolerance) for tolerance in (0.1, 0.01) for name in pairs]
book.table(
    ["$C$", *(f"{name}, {tolerance:.0%}" for name, tolerance in columns)],
    [
        [number(c, None), *(long_enough(c, *pairs[n], tol) for n, tol in columns)]
        for c in snrs
    ],
)

# %% [markdown]
# The error of a long-time limit falls only as $1/T$, so ten times the accuracy takes about ten times
# as long. [How long is long?](how_long.ipynb) derives the coefficient. An entry "never" would mean
# that $\delta t$ is too coarse for that accuracy, since the limits also take $\delta t\to0$.
#
# ## Can these numbers be trusted?
#
# The library does not build $M\times M$ matrices for this figure; it uses
# [the structure of the OU covariance](how_long.ipynb). Here it is set against the paper's equations,
# written out literally.

# %%
tests = [
    ns.Experiment.from_snr(c, samples * dt, dt)
    for c in snrs
    for samples in (200, 201)
]
names = ["homodyne", "counting_bound", "quantum_limit"]
fast = np.array([[getattr(ns.fisher, name)(e) for name in names] for e in tests])
literal = np.array([[getattr(ns.dense, name)(e) for name in names] for e in tests])

# %% tags=["remove-input"]
say(f"All {fast.size} pairs of values {book.agreement(fast / literal, 1, 1e-9)}.")

# %% [markdown]
# ## Exercises
#
# **1.** For $T\ll1$ the signal is one constant Gaussian number. Find the homodyne information and the
# quantum limit. How does their ratio behave for a weak signal?
#
# :::{admonition} Solution
# :class: dropdown
# $F$ has the single eigenvalue $M$. Equations {eq}`j-hom` and {eq}`j-ec` give
# $\theta^2J^\text{hom} = \tfrac12[CT/(2+CT)]^2$ and $\theta^2J^\text{EC} = \tfrac12CT/(4+CT)$. For
# $CT\ll1$ the ratio is $1/(CT)$, against $1/C$ at long times: the advantage *grows* as the record
# shrinks, as in panel (f).
# :::
#
# **2.** Does homodyne detection reach the quantum limit for a very strong signal and a long record?
# Predict panel (d), then rerun this chapter with `snrs = [100, 10000]`.
#
# :::{admonition} Solution
# :class: dropdown
# No. The ratio of {eq}`j-hom-long` to {eq}`j-count-long` tends to $1/\sqrt2$. However strong the
# signal, the tail of its spectrum is weak, and there counting keeps its lead. In the rerun, the top
# row settles away from 1 for the larger $C$: the useful bandwidth $\sqrt C$ is then no longer small
# beside $\pi/\delta t$, and `dt` must be lowered.
# :::
