# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 9b660a4e4de0
#       format: 1
#       notes: 4c757a1ee5f9
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fisher information
#
# The long-time formulas [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long) are simple, and they
# promise a large advantage for counting. Do they hold in a record of finite length? This chapter
# mirrors Section III A of the paper. We write "long" for its SPLOT (stationary process, long
# observation time) and "count" for its SPC (spectral photon counting); see
# [the notation](#docs/notation).

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
# fmt: off
durations = [0.1, 0.13, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5, 0.63, 0.8,
             1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8, 10, 13, 16, 20, 25,
             32, 40, 50, 63, 80, 100]  # observation times T
# fmt: on
dt = 0.01  # time between samples
signal = "ou"  # the signal as text: ou, oscillator, or a sum with +
efficiency = 1  # fraction of the photons that is detected
background = 0  # dark counts per mode

# %% tags=["remove-input"]
# Import the library, and check the parameters.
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

# %% [markdown]
# ## Fig. 1, remade
#
# We compare three measures of the information about the signal's variance: that of homodyne
# detection [(2.4)](#eq-j-hom), Stein's lower bound on that of counting [(2.19)](#eq-stein), and the
# quantum limit [(2.59)](#eq-j-ec), which no measurement can exceed and which the paper marks EC.

# %% tags=["hide-input"]
# The three informations, and their long-time limits, at each C and T.
settings = dict(dt=dt, signal=signal, efficiency=efficiency, background=background)

rows = []
for snr in snrs:
    # A long-time limit is proportional to T, so we find it for one sample.
    one_sample = ns.Experiment.from_snr(snr, duration=dt, **settings)
    homodyne_long = ns.splot.homodyne(one_sample)  # Eq. (3.3)
    counting_long = ns.splot.counting(one_sample)  # Eq. (3.4)
    quantum_long = ns.splot.quantum_limit(one_sample)  # Eq. (3.4) too

    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, **settings)
        row = {"snr": snr, "duration": duration}
        row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
        row["counting_bound"] = ns.fisher.counting_bound(e)  # Eq. (2.19)
        row["quantum_limit"] = ns.fisher.quantum_limit(e)  # Eq. (2.59)
        row["homodyne_long"] = e.samples * homodyne_long
        row["counting_long"] = e.samples * counting_long
        row["quantum_limit_long"] = e.samples * quantum_long
        rows.append(row)

fisher = book.publish("fisher", rows, **settings)

# %% tags=["hide-input"]
# Each panel of Fig. 1 is the ratio of two of those columns.
ratios = {
    "a": fisher.homodyne / fisher.homodyne_long,
    "b": fisher.counting_bound / fisher.counting_long,
    "c": fisher.quantum_limit / fisher.quantum_limit_long,
    "d": fisher.homodyne / fisher.quantum_limit,
    "e": fisher.counting_bound / fisher.quantum_limit,
    "f": fisher.counting_bound / fisher.homodyne,
}

# As a check, paper.py finds the same ratios from dense matrices. It knows only the
# paper's case, and is quick only for short records.
MOST_SAMPLES = 400
MOST_TIMES = 7  # more rings would hide the curves
model = one_sample.signal
papers_case = model == ns.OrnsteinUhlenbeck() and efficiency == 1 and background == 0
short = [T for T in durations if round(T / dt) <= MOST_SAMPLES]
stride = 1 + len(short) // MOST_TIMES
checked_times = short[::-stride]  # counted back from the longest

rows = []
for index, point in enumerate(fisher):
    if papers_case and point.duration in checked_times:
        from_paper = paper.first_figure(point.snr, point.duration, dt).values()
        for panel, ratio in zip(ratios, from_paper, strict=True):
            row = {"snr": point.snr, "duration": point.duration, "panel": panel}
            row["plain"] = ratio
            row["engine"] = ratios[panel][index]
            rows.append(row)

plain = book.publish("fisher_plain", rows, dt=dt)

# %% tags=["remove-input"]
# Say the answer.
if not papers_case:
    say(
        rf"""
        **This is not the paper's case.** The signal is `{model}`. The detectors have the
        efficiency $\eta$ = {number(efficiency, None)}, and $b$ = {number(background, None)} dark
        counts per mode. $C$ is $4\mathcal N$ times the peak of the spectrum, before any loss, and
        $T$ is in the same unit of time as the signal's rates. The quantum limit is that of the
        light that survives the loss, with no dark counts. The long-time limits are the integrals
        in [(2.16, 2.38)](#eq-j-long-matrix), with any dark counts added.
        """
    )
if any("frequency" in name for name in model.parameters):
    say(
        "Stein's bound can ripple, as a narrow line falls on or between the Fourier modes."
    )

PAPERS_TIME = 5  # beyond which the paper finds the long-time formulas adequate
late = fisher.duration >= min(PAPERS_TIME, durations[-1])
departure = max(abs(ratios[panel][late] - 1).max() for panel in "abc")
weakest = fisher[fisher.snr == snrs[0]]
promised = weakest.counting_long[0] / weakest.homodyne_long[0]
say(
    f"""
    **From $T$ = {number(fisher.duration[late].min(), None)} on, the finite-time results differ from
    the long-time formulas by at most {percent(departure)},** for $C$ = {book.span(snrs, None)}.
    At $C$ = {number(snrs[0], None)} those formulas give counting {number(promised)} times the
    information of homodyne detection. In the finite records here, Stein's bound guarantees it
    {book.span(weakest.counting_bound / weakest.homodyne)} times.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw Fig. 1.
labels = {
    "a": r"$J^\mathrm{hom}\,/\,J^\mathrm{hom}_\mathrm{long}$",
    "b": r"$J^\mathrm{Stein}\,/\,J^\mathrm{count}_\mathrm{long}$",
    "c": r"$J^\mathrm{EC}\,/\,J^\mathrm{EC}_\mathrm{long}$",
    "d": r"$J^\mathrm{hom}\,/\,J^\mathrm{EC}$",
    "e": r"$J^\mathrm{Stein}\,/\,J^\mathrm{EC}$",
    "f": r"$J^\mathrm{Stein}\,/\,J^\mathrm{hom}$",
}
ring = {"marker": "o", "markersize": 5, "mfc": "none", "mew": 0.9, "linestyle": ""}
marker = "." if len(durations) < 8 else ""

figure, panels = book.panels(2, 3, height=5.2)
for letter, panel in zip(labels, panels, strict=True):
    panel.axhline(1, color="0.7", linewidth=0.7)
    for i, snr in enumerate(snrs):
        if len(plain):
            rings = plain[(plain.snr == snr) & (plain.panel == letter)]
            style = book.colour(i) | ring | {"label": f"_paper.py, C = {snr:g}"}
            panel.plot(rings.duration, rings.plain, **style)
        style = book.colour(i) | {"marker": marker, "label": f"$C$ = {snr:g}"}
        panel.semilogx(durations, ratios[letter][fisher.snr == snr], **style)
    panel.set(xlabel="$T$", ylabel=labels[letter])
    if letter in "df" or (letter == "e" and ratios["e"].min() < 0.1):
        panel.set_yscale("log")

caption = rf"""**Fig. 1 of the paper,** remade from its caption on our own grid, at
$\delta t$ = {number(dt, None)}. Top: (a) the homodyne information, (b) Stein's bound and (c) the
quantum limit, each divided by its long-time limit. Bottom: (d) the homodyne information and
(e) Stein's bound, divided by the quantum limit; (f) Stein's bound divided by the homodyne
information."""
key = {}
if len(plain):
    caption += " Rings are from `paper.py`."
    key["paper.py"] = ring | {"color": "black"}
book.legend(figure, columns=5, extra=key)
alt = "Six panels of information ratios against observation time, for each signal-to-noise ratio."
book.show(figure, "fisher", caption, alt)

# %% tags=["remove-input"]
# Say what each panel shows.
shortest = weakest[0]
say(
    f"""
    **Panels (a) to (c) test the long-time limits.** At $T$ = {number(shortest.duration, None)} and
    $C$ = {number(shortest.snr, None)}, homodyne detection has
    {percent(shortest.homodyne / shortest.homodyne_long)} of the information that its limit
    promises, and counting has at least {percent(shortest.counting_bound / shortest.counting_long)}.
    """
)

gap = max(1 - ratios["e"].min(), 1e-6)  # a smaller one may be rounding error
widest = fisher[ratios["e"].argmin()]
text = f"""**Panel (e) brackets counting.** Its true information lies between Stein's bound and the
quantum limit, and so between the curve and 1. That gap is at most {percent(gap)}, and is widest at
$C$ = {number(widest.snr, None)} and $T$ = {number(widest.duration, None)}."""
if background:
    text += " It includes the information that the dark counts destroy."
say(
    f"{text} [A later chapter](#chapters/exact_counting) finds the exact value in the paper's case."
)

undecided = np.sum(ratios["f"] <= 1)
if undecided:
    verdict = f"""At {undecided} of the {len(fisher)} points Stein's bound is below the homodyne
    information. A lower bound cannot say which readout wins there."""
else:
    verdict = "For measuring the variance, counting wins at every point of this grid."
say(
    f"""
    **Panels (d) and (f) compare the readouts.** At $C$ = {number(snrs[0], None)}, homodyne
    detection gets at most {percent(max(weakest.homodyne / weakest.quantum_limit))} of the quantum
    limit. {verdict}
    """
)

# %% [markdown]
# Why should a short record of a weak signal hurt homodyne detection, and not an ideal counter?
# For a weak signal the homodyne information is proportional to $\sum_{jk}\Gamma_{jk}^2$, where
# $\Gamma$ is the signal's covariance matrix. So it comes from *pairs* of samples that lie within a
# decay time of each other, and a sample near either end of the record has lost half of its
# partners. A counter without dark counts learns from single photons, and those arrive at a steady
# rate from the first instant.
#
# ## How long is long enough?
#
# For its own case, the paper finds the long-time limits adequate beyond $T\approx5$. It does not
# say how close is adequate, so we try 10% and 1%. We look for the time beyond which each
# information stays that close to its limit.


# %% tags=["hide-input"]
# The time beyond which each information stays close to its long-time limit.
@cache
def departure_at(samples, information, limit_per_sample, e):
    record = e.replace(duration=samples * e.dt)
    return abs(information(record) / (samples * limit_per_sample) - 1)


def samples_needed(tolerance, *case):
    """Scan down from a billion samples to the first miss, then bisect."""
    enough = np.inf
    for too_few in np.unique(np.geomspace(1, 1e9, 37).round())[::-1]:
        if departure_at(too_few, *case) > tolerance:
            break
        enough = too_few
    while np.isfinite(enough) and enough - too_few > max(1, 0.001 * enough):
        middle = (too_few + enough) // 2
        if departure_at(middle, *case) > tolerance:
            too_few = middle
        else:
            enough = middle
    return enough


informations = {
    "homodyne": (ns.fisher.homodyne, "homodyne_long"),
    "counting_bound": (ns.fisher.counting_bound, "counting_long"),
    "quantum_limit": (ns.fisher.quantum_limit, "quantum_limit_long"),
}
rows = []
for tolerance in (0.1, 0.01):
    for point in fisher[fisher.duration == durations[0]]:
        e = ns.Experiment.from_snr(point.snr, point.duration, **settings)
        row = {"tolerance": tolerance, "snr": point.snr}
        for name, (information, limit) in informations.items():
            case = (information, point[limit] / e.samples, e)
            row[f"{name}_time"] = samples_needed(tolerance, *case) * dt
        rows.append(row)

long_enough = book.publish("fisher_long_enough", rows, **settings)


# %% tags=["remove-input"]
# Show those times.
def worded(time, dt):
    if time == np.inf:
        return "never"
    return "always" if time == dt else number(time, 2)


rows = []
for row in long_enough:
    times = [worded(row[f"{name}_time"], dt) for name in informations]
    rows.append([f"{row.tolerance:.0%}", number(row.snr, None), *times])
book.table(["Within", "$C$", "Homodyne", "Stein's bound", "Quantum limit"], rows)

if any("never" in row for row in rows):
    text = rf""""Never" means not by $T$ = {number(1e9 * dt, None)}. The long-time limits also take
    $\delta t\to0$, so a smaller `dt` may help."""
    if background:
        text += """ With dark counts, Stein's bound stays below the counting information however
        long the record is. The bound is exact only if the best statistic is a weighted sum of the
        counts, and with dark counts it is not."""
    say(text)

# %% [markdown]
# The record's two ends cause a relative error that in the end falls only as $1/T$. So ten times the
# accuracy takes ten times as long. [How long is long?](#chapters/how_long) derives the coefficient.
#
# These are the times for the *formulas* to hold. A useful estimate of a weak signal takes far
# longer, as [Fig. 2](#chapters/maximum_likelihood/fig-2-remade) shows.
#
# ## The plain way
#
# The six ratios [depend on $\theta$ only through $C$](#chapters/rescaling), so we take
# $\theta = 1$. This function of `paper.py` computes them just as the paper's equations read.

# %% tags=["remove-input"]
# List that function.
book.listing(paper.first_figure)

# %% [markdown]
# <a id="the-same-numbers-for-longer-records"></a>It multiplies $M\times M$ matrices, with
# $M = T/\delta t$, so twice the time is eight times the work. The figure's curves come from the
# fast part of our library, the *engine*. The engine uses
# [the structure of the covariance matrix](#chapters/how_long), and takes no longer for a long
# record than for a short one.

# %% tags=["remove-input"]
# Say whether the two ways agree.
if len(plain):
    say(
        f"""
        **The rings in Fig. 1 come from this function.** At all {len(plain)} of them, up to
        $T$ = {number(plain.duration.max(), None)}, `paper.py` and the engine
        {book.agreement(plain.plain / plain.engine, 1, 1e-9)}.
        """
    )
elif papers_case:
    say(
        f"**Fig. 1 has no points from `paper.py`:** every record has over {MOST_SAMPLES} samples."
    )
else:
    say(
        "**Fig. 1 has no points from `paper.py`,** which knows only the paper's case."
    )

# %% [markdown]
# ## Exercises
#
# Both are for the paper's case.
#
# **1.** For $T\ll1$ the signal is one constant Gaussian number. Find the homodyne information and
# the quantum limit. How does their ratio behave for a weak signal?
#
# <details>
# <summary>Solution</summary>
#
# Every entry of the matrix $F = \Gamma/\theta$ is then 1, so its only nonzero eigenvalue is $M$.
# Equations [(2.4)](#eq-j-hom) and [(2.59)](#eq-j-ec) give
# $\theta^2J^\text{hom} = \tfrac12[CT/(2+CT)]^2$ and $\theta^2J^\text{EC} = \tfrac12CT/(4+CT)$.
# For $CT\ll1$ the quantum limit is $1/(CT)$ times the homodyne information, where at long times it
# is $1/C$ times. So the advantage *grows* as the record shrinks, as in panel (f).
#
# </details>
#
# **2.** Does homodyne detection reach the quantum limit for a very strong signal and a long record?
# Predict panel (d), then rerun this chapter with `snrs = [100, 10000]`. Which curves in the top row
# miss their limits at $T = 100$? Does `dt = 1e-4` mend them?
#
# <details>
# <summary>Solution</summary>
#
# No. The ratio of [(3.3)](#eq-j-hom-long) to [(3.4)](#eq-j-count-long) tends to $1/\sqrt2$. However
# strong the signal, the tail of its spectrum is weak, and homodyne detection does badly there.
#
# ```python
# import noisespec as ns
#
# for dt in (0.01, 1e-4):
#     e = ns.Experiment.from_snr(10_000, duration=100, dt=dt)
#     a = ns.fisher.homodyne(e) / ns.splot.homodyne(e)
#     b = ns.fisher.counting_bound(e) / ns.splot.counting(e)
#     c = ns.fisher.quantum_limit(e) / ns.splot.quantum_limit(e)
#     print(f"dt = {dt}: (a) {a:.2f}, (b) {b:.2f}, (c) {c:.2f}")
# # Prints:
# # dt = 0.01: (a) 1.07, (b) 0.72, (c) 0.94
# # dt = 0.0001: (a) 1.00, (b) 0.75, (c) 1.00
# ```
#
# At $C = 10^4$ all three curves miss their limits, for two different reasons. The signal stands
# above the noise up to a frequency of about $\sqrt C$, which is no longer small beside the highest
# frequency that the samples hold, $\pi/\delta t$. So panels (a) and (c) level off a little way from
# 1. The smaller `dt` mends them, and brings panel (d) to $1/\sqrt2$.
#
# It does not mend panel (b), which is still climbing. The signal's first and last values differ,
# and this jump leaks light into every Fourier mode, where it
# [masks the faint part of the spectrum](#chapters/exact_counting). Only a longer record dilutes
# that leak.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`fisher`** has a row for each `snr` and `duration`. Each information is about the variance.
#
# - `homodyne`: the Fisher information of homodyne detection, Eq. (2.4).
# - `counting_bound`: Stein's lower bound on the information of counting, Eq. (2.19).
# - `quantum_limit`: the upper bound on the information of any measurement, Eq. (2.59).
# - `homodyne_long`, `counting_long`, `quantum_limit_long`: the long-time limits of the homodyne
#   information, of the counting information itself, and of the quantum limit.
#
# **`fisher_plain`** has a row for each ring in Fig. 1. Only a run of the paper's case has it.
#
# - `panel`: the panel's letter.
# - `plain`, `engine`: that panel's ratio, from `paper.py` and from the engine.
#
# **`fisher_long_enough`** has a row for each `tolerance` and `snr`.
#
# - `tolerance`: how far an information may lie from its long-time limit, as a fraction of it.
# - `homodyne_time`, `counting_bound_time`, `quantum_limit_time`: the time beyond which that
#   information stays so close. It is infinite if a billion samples are not enough.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{2.4†}
# $$
#
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{3.3}
# $$
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{3.4}
# $$
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{2.19}
# $$
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}
# \operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{2.59}
# $$
#
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{(x+1/2)^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{x(x+1)}\,d\omega ,
# \end{aligned}
# \tag{2.16, 2.38}
# $$

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/notation",
    "chapters/exact_counting",
    "chapters/how_long",
    "chapters/maximum_likelihood/fig-2-remade",
    "chapters/rescaling",
)
