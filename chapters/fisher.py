# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: ec45216acd3f
#       format: 1
#       notes: e21d7feb4838
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fisher information
#
# The long-time formulas [(Theory 4)](#eq-j-hom-long) and [(Theory 6)](#eq-j-count-long) are simple, and they promise a large
# advantage for counting. This chapter remakes the paper's first figure, which tests both points at
# finite times. The paper does not state its values of $C$ or its range of $T$, so the grid is our own.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [0.1, 0.13, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5, 0.63, 0.8,
             1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10, 13, 16, 20, 25,
             32, 40, 50, 63, 80, 100]  # observation times T  # fmt: skip
dt = 0.01  # time between samples
signal = "ou"  # the signal as text: ou, oscillator, or a sum
efficiency = 1  # fraction of the photons that is detected
background = 0  # dark counts per mode

# %% tags=["hide-input"]
from functools import cache

import numpy as np

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, percent, say

snrs, durations, dt, signal, efficiency, background = book.check(
    "fisher",
    snrs=snrs,
    durations=durations,
    dt=dt,
    signal=signal,
    efficiency=efficiency,
    background=background,
)
model = ns.Experiment.from_snr(1, dt, dt, signal=signal).signal
papers_case = (model, efficiency, background) == (ns.OrnsteinUhlenbeck(), 1, 0)

# %% [markdown]
# ## The plain way
#
# The figure compares three informations about the variance $\theta$: that of homodyne detection [(Theory 2)](#eq-j-hom),
# Stein's lower bound for counting [(Theory 8)](#eq-stein), and the quantum limit [(Theory 14)](#eq-j-ec). Its top row sets
# each against its long-time limit, and its bottom row sets them against one another. These ratios
# [depend on $\theta$ only through $C$](#chapters/rescaling), so we take $\theta = 1$.

# %% tags=["remove-input"]
book.listing(paper.first_figure)

# %% [markdown]
# Each call multiplies $M\times M$ matrices, with $M = T/\delta t$. Twice the observation time is eight times the work, so we
# stop where a point still takes a fraction of a second.

# %% tags=["hide-input"]
MOST_SAMPLES = 640
MOST_TIMES = 7  # more rings would hide the curves
within_reach = [T for T in durations if papers_case and round(T / dt) <= MOST_SAMPLES]
stride = 1 + len(within_reach) // MOST_TIMES
plain_times = sorted(within_reach[::-stride])  # counted back from the longest

# %%
plain = {C: [paper.first_figure(C, T, dt) for T in plain_times] for C in snrs}

# %% [markdown]
# ## The same numbers, for longer records
#
# The rest of our library, which we call the *engine*, finds the same three informations without building a matrix. It uses
# [the structure of the covariance](#chapters/how_long), and takes no longer for a long record than for a short one. It also
# takes other signals, and imperfect detectors. An `Experiment` holds all those choices.


# %%
def experiment(snr, duration):
    return ns.Experiment.from_snr(
        snr, duration, dt, efficiency, background, signal=signal
    )


def over_grid(information):
    return np.array(
        [[information(experiment(c, t)) for t in durations] for c in snrs]
    )


homodyne = over_grid(ns.fisher.homodyne)
stein = over_grid(ns.fisher.counting_bound)
quantum = over_grid(ns.fisher.quantum_limit)

# %% tags=["remove-input"]
say(
    "This is the paper's case: its OU signal, with $T$ in decay times, and ideal detectors."
    if papers_case
    else rf"""
    **This is not the paper's case.** The signal is `{model}`. The detectors have efficiency
    $\eta$ = {number(efficiency, None)}, and $b$ = {number(background, None)} dark counts per mode. $C$ is
    $4\mathcal N$ times the peak of the spectrum, before any loss, and $T$ is in the unit of the signal's
    rates. The quantum limit is that of the light that survives the loss, with no dark counts. The
    long-time limits are the integrals in [(Theory 16)](#eq-j-long-matrix){", with the dark counts added" if background else ""}.
    {"Stein's bound can ripple, as a narrow line falls on or between the Fourier modes." if any("frequency" in name for name in model.parameters) else ""}
    """
)

# %% tags=["hide-input"]
pairs = {
    "Homodyne": (ns.fisher.homodyne, ns.splot.homodyne),
    "Stein": (ns.fisher.counting_bound, ns.splot.counting),
    "Quantum": (ns.fisher.quantum_limit, ns.splot.quantum_limit),
}
per_time = {
    name: {c: limit(experiment(c, dt)) / dt for c in snrs}
    for name, (_, limit) in pairs.items()
}
homodyne_long, counting_long, quantum_long = (
    np.outer(list(rates.values()), durations) for rates in per_time.values()
)
ratios = {
    r"$J^\mathrm{hom}\,/\,J^\mathrm{hom}_\mathrm{long}$": homodyne / homodyne_long,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{count}_\mathrm{long}$": stein / counting_long,
    r"$J^\mathrm{EC}\,/\,J^\mathrm{EC}_\mathrm{long}$": quantum / quantum_long,
    r"$J^\mathrm{hom}\,/\,J^\mathrm{EC}$": homodyne / quantum,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{EC}$": stein / quantum,
    r"$J^\mathrm{Stein}\,/\,J^\mathrm{hom}$": stein / homodyne,
}
figure, panels = book.panels(2, 3, height=5.2)
marker = "." if len(durations) < 8 else ""
ring = {"marker": "o", "markersize": 5, "mfc": "none", "mew": 0.9, "linestyle": ""}
plain_ratios = np.reshape(
    [list(point.values()) for c in snrs for point in plain[c]], (len(snrs), -1, 6)
).transpose(2, 0, 1)  # by panel, C and T
for panel, (name, ratio), rings in zip(
    panels, ratios.items(), plain_ratios, strict=True
):
    panel.axhline(1, color="0.7", linewidth=0.7)
    for i, c in enumerate(snrs):
        if plain_times:
            label = f"_paper.py, C = {c:g}"
            panel.plot(plain_times, rings[i], **book.colour(i) | ring, label=label)
        panel.semilogx(
            durations, ratio[i], **book.colour(i), marker=marker, label=f"$C$ = {c:g}"
        )
    panel.set(xlabel="$T$", ylabel=name)
panels[3].set_yscale("log")
panels[5].set_yscale("log")
if (stein / quantum).min() < 0.1:
    panels[4].set_yscale("log")
key = {"paper.py": ring | {"color": "black"}} if plain_times else {}
book.legend(figure, columns=5, extra=key)
book.show(
    figure,
    "fisher",
    rf"""The paper's first figure{"" if papers_case else ", for this case"}, at $\delta t$ = {number(dt, None)}. Top: (a) the homodyne information,
    (b) Stein's bound for counting and (c) the quantum limit, each over its long-time limit. Bottom:
    (d) homodyne and (e) Stein's bound over the quantum limit, and (f) Stein's bound over homodyne.
    {"Curves are the engine's, and rings are from `paper.py`." if plain_times else ""}""",
    alt="Six panels of information ratios against observation time, with one curve for each signal-to-noise ratio.",
)

# %% tags=["remove-input"]
if plain_times:
    places = [durations.index(T) for T in plain_times]
    curves = np.array(list(ratios.values()))[..., places]
    say(
        f"""
        **The rings lie on the curves.** At all {curves.size} of them, up to $T$ = {number(plain_times[-1], None)},
        `paper.py` and the engine {book.agreement(plain_ratios / curves, 1, 1e-9)}.
        """
    )
elif papers_case:
    say(
        f"**The figure has no points from `paper.py`:** every record has over {MOST_SAMPLES} samples."
    )
else:
    say(
        "**The figure has no points from `paper.py`,** which knows only the paper's case."
    )

weak, last = number(snrs[0], None), number(durations[-1], None)
departure = max(abs(ratio[:, -1] - 1).max() for ratio in list(ratios.values())[:3])
gap, advantage = 1 - stein / quantum, stein / homodyne
row, column = np.unravel_index(gap.argmax(), gap.shape)
widest = (
    f"{percent(gap.max())}, at $C$ = {number(snrs[row], None)} and $T$ = {number(durations[column], None)}"
    if gap.max() > 1e-6
    else "below a part in a million"
)
say(
    f"""
    **Panels (a) to (c) test the long-time limits.** At $T$ = {last} every curve is within
    {percent(departure)} of its limit. At $T$ = {number(durations[0], None)} and $C$ = {weak}, homodyne
    detection has {percent(homodyne[0, 0] / homodyne_long[0, 0])} of the information that its limit
    promises, and counting has at least {percent(stein[0, 0] / counting_long[0, 0])}.
    """,
    f"""
    **Panel (e) brackets counting.** Its true information lies between Stein's bound and the quantum
    limit, so here between the curve and 1. The
    widest gap on the grid is {widest}.
    {"So both bounds are tight here." if gap.max() < 0.1 else "There the bounds no longer pin it down."}
    {"The gap includes what the dark counts destroy." if background else ""}
    [A later chapter](#chapters/exact_counting) finds the exact value{"" if papers_case else " for the paper's case"}.
    """,
    f"""
    **Panels (d) and (f) answer the paper's question.** At $C$ = {weak}, homodyne detection never gets
    more than {percent((homodyne / quantum)[0].max())} of the quantum limit, and Stein's bound is
    {" to ".join(dict.fromkeys(map(number, (advantage[0].min(), advantage[0].max()))))} times the homodyne information.
    {"Counting wins at every point of the grid." if advantage.min() > 1 else f"At {np.sum(advantage <= 1)} of the {advantage.size} points the bound is below homodyne, and so cannot say which readout wins."}
    """,
)

# %% [markdown]
# Why should a short record hurt homodyne detection more than an ideal counter? For a weak signal,
# $\theta^2J^\text{hom} \propto \sum_{jk}\Gamma_{jk}^2$: it lives on *pairs* of samples within a decay time
# of each other, and a sample near either end has lost half its partners. Without dark counts, counting
# lives on single photons, and those arrive at a steady rate from the first instant.
#
# ## How long is long enough?
#
# For its own case, the paper finds the long-time limits adequate beyond $T\approx5$. It names no
# tolerance, so we choose two. The table gives the time beyond which each information stays within 10%,
# and within 1%, of its limit.

# %% tags=["hide-input"]
scan = np.unique(np.geomspace(1, 1e9, 37).round())


@cache
def distance(name, snr, samples):
    e = experiment(snr, samples * dt)
    return abs(pairs[name][0](e) / (per_time[name][snr] * e.duration) - 1)


def long_enough(name, snr, tolerance):
    high = None
    for low in scan[::-1]:
        if distance(name, snr, low) > tolerance:
            break
        high = low
    else:
        return "always"
    if high is None:
        return "never"
    while high - low > max(1, 0.001 * high):
        middle = (low + high) // 2
        outside = distance(name, snr, middle) > tolerance
        low, high = (middle, high) if outside else (low, middle)
    return number(high * dt, 2)


columns = [(name, tolerance) for tolerance in (0.1, 0.01) for name in pairs]
rows = [
    [number(c, None), *(long_enough(name, c, tol) for name, tol in columns)]
    for c in snrs
]
book.table(["$C$", *(f"{name}, {tol:.0%}" for name, tol in columns)], rows)
if any("never" in row for row in rows):
    say(
        rf"""
        "Never" means not by $T$ = {number(scan[-1] * dt, None)}. The limits also take $\delta t\to0$, so a smaller
        `dt` may help. {"With dark counts Stein's bound stays short of the counting information at any length, because the score is no longer linear in the counts." if background else ""}
        """
    )

# %% [markdown]
# The record's ends leave a relative error that eventually falls only as $1/T$: ten times the accuracy
# takes ten times as long. [How long is long?](#chapters/how_long) derives the
# coefficient for the paper's case.
#
# ## Exercises
#
# Both are for the paper's case.
#
# **1.** For $T\ll1$ the signal is one constant Gaussian number. Find the homodyne information and the
# quantum limit. How does their ratio behave for a weak signal?
#
# <details>
# <summary>Solution</summary>
#
# $F$ has one nonzero eigenvalue, $M$. Equations [(Theory 2)](#eq-j-hom) and [(Theory 14)](#eq-j-ec) give
# $\theta^2J^\text{hom} = \tfrac12[CT/(2+CT)]^2$ and $\theta^2J^\text{EC} = \tfrac12CT/(4+CT)$. For
# $CT\ll1$ the second is $1/(CT)$ times the first, against $1/C$ at long times: the advantage *grows* as the record
# shrinks, as in panel (f).
#
# </details>
#
# **2.** Does homodyne detection reach the quantum limit for a very strong signal and a long record?
# Predict panel (d), then rerun this chapter with `snrs = [100, 10000]`. Which curves in the top row miss
# their limits at $T = 100$? Does `dt = 1e-4` mend them?
#
# <details>
# <summary>Solution</summary>
#
# No. The ratio of [(Theory 4)](#eq-j-hom-long) to [(Theory 6)](#eq-j-count-long) tends to $1/\sqrt2$. However strong the
# signal, the tail of its spectrum is weak, and homodyne detection does badly there.
#
# At the larger $C$ all three curves miss, for two different reasons. Panels (a) and (c) level off beside
# 1, because the useful bandwidth $\sqrt C$ is no longer small beside $\pi/\delta t$. The smaller `dt` mends
# them, and brings panel (d) to $1/\sqrt2$. It does not mend panel (b), which is still climbing. The jump
# between the record's ends leaks light into every Fourier mode and
# [masks the faint ones](#chapters/exact_counting). Only a longer record dilutes that.
#
# </details>

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{Theory 2}
# $$
#
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}\int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{Theory 4}
# $$
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}\int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{Theory 6}
# $$
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{Theory 8}
# $$
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}\operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{Theory 14}
# $$
#
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\Big(\frac{2x}{1+2x}\Big)^2\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\frac x{1+x}\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega ,
# \end{aligned}
# \tag{Theory 16}
# $$

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/rescaling",
    "chapters/how_long",
    "chapters/exact_counting",
)
