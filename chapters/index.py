# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 4abfebc1e1db
#       format: 1
#       notes: fba0a347a9d1
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Does counting photons still win in finite time?
#
# A weak random signal shakes the phase of a laser beam, and you want to know its variance. You can
# record the phase with a **homodyne detector**, or sort the light by frequency and **count photons**.
# With unlimited time, counting is known to win by far ([Ng et al., 2016](#cite-ng2016)).
# [Sui and Tsang](#cite-sui_tsang) ask whether it still does when the time is finite.

# %% tags=["parameters", "remove-cell"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 20, 50, 100]
dt = 0.01  # time between samples

# %% tags=["remove-input"]
import math

import numpy as np
from matplotlib.patches import Polygon

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("index", snrs=snrs, durations=durations, dt=dt)

# %% tags=["remove-input"]
figure, (sketch,) = book.panels(1, 1, height=2.3)
blue, red = (book.colour(i)["color"] for i in (0, 1))


def box(x, y, text, colour="0.2"):
    frame = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": colour}
    sketch.text(x, y, text, ha="center", va="center", bbox=frame, size=10.5)


def beam(xs, ys, colour="0.2"):
    sketch.plot(xs, ys, color=colour, zorder=0)


def arrow(text, start, end, colour="0.2"):
    style = {"arrowstyle": "->", "color": colour}
    sketch.annotate(text, end, start, ha="center", size=10.5, arrowprops=style)


beam([0.4, 4], [0, 0])
box(0.35, 0, "laser")
box(1.65, 0, "phase\nmodulator")
arrow("signal $X(t)$", (1.65, 1.2), (1.65, 0.45))
box(3.15, 0, "remove\nthe carrier")
sketch.text(4.4, 0, "or", va="center", style="italic")

beam([4, 4.4, 6], [0, 1, 1], blue)
box(5.9, 1, "homodyne detector", blue)
arrow("reference beam", (5.9, 0.05), (5.9, 0.72))
arrow("", (7, 1), (7.7, 1), blue)

beam([4, 4.4, 5.3], [0, -1, -1], red)
prism = [(4.9, -1.35), (5.7, -1.35), (5.3, -0.55)]
sketch.add_patch(Polygon(prism, fc="white", ec=red, lw=1.2))
sketch.text(5.1, -1.85, "spectrometer", ha="center", size=10.5)
for y in np.linspace(-1.4, -0.6, 5):
    beam([5.4, 6.7], [-1, y], red)
    sketch.plot(6.75, y, "s", color=red, markersize=5)
sketch.text(6.75, -1.85, "counters", ha="center", size=10.5)
arrow("", (7, -1), (7.7, -1), red)
sketch.set(xlim=(-0.1, 10), ylim=(-2, 1.8))
sketch.axis("off")

rng = np.random.default_rng(0)
X = paper.simulate_signal(theta=1, T=10, dt=0.05, rng=rng)
Y = paper.simulate_record(X, flux=5, dt=0.05, rng=rng)
N = paper.simulate_counts(X, flux=5, dt=0.05, rng=rng)[:16]
record = figure.add_axes((0.79, 0.64, 0.2, 0.3), xlabel="record, against time")
record.plot(0.05 * np.arange(len(Y)), Y, color=blue, linewidth=0.5, label="record")
counts = figure.add_axes((0.79, 0.14, 0.2, 0.3), xlabel="counts, by frequency")
omega = paper.modes(T=10, dt=0.05)[0][: len(N)]
counts.vlines(omega, 0, N, color=red)
counts.plot(omega, N, "o", color=red, markersize=2.5, label="counts")
for inset in (record, counts):
    inset.set(xticks=[], yticks=[])
    inset.spines[["top", "right"]].set_visible(False)
    inset.xaxis.label.set_size(10.5)
book.show(
    figure,
    "experiment",
    "The experiment. Once the unmodulated light, the *carrier*, is removed, there are two ways to read what is left.",
    alt="A laser passes a phase modulator and goes either to a homodyne detector, which gives a noisy record, or to a spectrometer with photon counters, which gives a few counts.",
)

# %% tags=["remove-input"]
grid = {c: [ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs}
gain = {
    c: [ns.fisher.counting_bound(e) / ns.fisher.homodyne(e) for e in grid[c]]
    for c in snrs
}
limit = {
    c: ns.splot.counting(grid[c][0]) / ns.splot.homodyne(grid[c][0]) for c in snrs
}
weakest = snrs[0]
unit = 10 ** (math.floor(math.log10(min(gain[weakest]))) - 2)
least = math.floor(min(gain[weakest]) / unit) * unit  # down, to keep "at least" true
say(
    rf"""
    **{"Counting still wins." if least > 1 else "Not provably, at these settings."}** At a signal-to-noise ratio
    $C$ of {number(weakest, None)}, counting gathers at least **{number(least)} times** the
    information of homodyne detection at every time shown below. With unlimited time the factor is
    {number(limit[weakest])}. Twice the information halves the least variance that an unbiased estimate can have.
    """
)

figure, (panel,) = book.panels(1, 1, height=2.7)
for i, c in enumerate(snrs):
    panel.loglog(
        durations, gain[c], **book.colour(i, points=True), label=f"$C$ = {c:g}"
    )
    panel.loglog(
        durations, [limit[c]] * len(durations), **book.limit(i, f"C = {c:g}")
    )
panel.set(
    xlabel="observation time $T$, in decay times of the signal",
    ylabel="counting / homodyne",
)
figure.legend(loc="outside right center")
book.show(
    figure,
    "advantage",
    "The Fisher information of counting (a lower bound) over that of homodyne detection. Dashed: unlimited time.",
    alt="The ratio of counting to homodyne information against observation time, one curve for each signal-to-noise ratio.",
)

# %% tags=["remove-input"]
photons = weakest * durations[-1] / 8  # the flux, times the variance, times T
enough = ns.Experiment.from_snr(0.01, duration=8e4, dt=0.01)  # for 100 photons
by_counting = ns.monte_carlo(enough, "counting", trials=10_000).mse ** 0.5
by_homodyne = ns.monte_carlo(enough, "homodyne", trials=10_000).mse ** 0.5
say(
    f"""
    **{"That factor describes many repeated records." if photons < 1 else "A record must hold photons."}**
    At $C$ = {number(weakest, None)}, the longest record above holds {number(photons)} photons on average{", so most hold none" if photons < 0.5 else ""}.
    One record is enough if it is long. At $C$ = {enough.snr:g} and $T$ = {enough.duration:,.0f} it holds about
    {enough.flux * enough.duration:.0f} photons. In simulations, counting then finds the variance to
    **{percent(by_counting)}** (root mean square), and homodyne detection to **{percent(by_homodyne)}**.
    """
)

# %% tags=["remove-input"]
strong = ns.Experiment.from_snr(1000, duration=2, dt=0.01)
counted, homodyne = ns.fisher.counting(strong, 1000), ns.fisher.homodyne(strong)
lost = counted.value + 3 * counted.standard_error < homodyne
say(
    f"""
    {"**But for a strong signal, homodyne detection can win.**" if lost else ""} At $C$ = {strong.snr:g} and
    $T$ = {strong.duration:g}, counting has
    {book.measured(counted.value / homodyne, counted.standard_error / homodyne)} of the homodyne information.
    A spectrometer's modes do not fit a short record.
    [A map](#chapters/exact_counting) shows where each readout wins.
    """
)

# %% [markdown]
# ## How to read this book
#
# This is an independent companion to that paper; its authors have no part in it. Every figure and
# every result in the text is computed when the book is built.
#
# - **The paper.** [Theory](#chapters/theory), then its [first](#chapters/fisher) and
#   [second](#chapters/maximum_likelihood) figures. In a hurry, read [the claims](#chapters/claims), each with
#   our number for it.
# - **Beyond the paper.** Exact answers where it has bounds: [how long is long](#chapters/how_long),
#   [the exact counting likelihood](#chapters/exact_counting), and
#   [a measurement that reaches the quantum limit](#chapters/eigenmodes). Then two questions that it leaves aside:
#   [is there a signal at all](#chapters/detection), and [does squeezing help when light is lost](#chapters/squeezing)?
# - **Your own measurement.** Move the sliders of [the explorer](#chapters/explorer), try
#   [other signals](#chapters/signals), ask
#   [whether counting would win in your laboratory](#chapters/planning) and
#   [how much of a spectrometer you need](#chapters/spectrometer), or [fit a record](#chapters/fitting).
#
# You need Gaussian random variables and a first course in quantum optics. Each chapter is a notebook
# that you can download and [rerun with your own numbers](#docs/rerunning).
#
# ## How to read the code
#
# The book calls one library, `noisespec`, which has three parts.
#
# - **`paper.py` is the whole paper in one file. Read it first.** Each function is one equation or one step, written plainly.
#   The paper's chapters show it piece by piece. Copied alone into a folder, `python paper.py` draws small versions of both figures.
# - **The engine** gives the same numbers fast, for long records and other signals. [Methods](#docs/methods) says how.
# - **The tools** are for your laboratory: they [plan a measurement](#docs/commands), and [read and fit a record](#docs/fitting).

# %% tags=["remove-input"]
book.listing(paper, fold="All of paper.py")

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**, 042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/exact_counting",
    "chapters/theory",
    "chapters/fisher",
    "chapters/maximum_likelihood",
    "chapters/claims",
    "chapters/how_long",
    "chapters/eigenmodes",
    "chapters/detection",
    "chapters/squeezing",
    "chapters/explorer",
    "chapters/signals",
    "chapters/planning",
    "chapters/spectrometer",
    "chapters/fitting",
    "docs/rerunning",
    "docs/methods",
    "docs/commands",
    "docs/fitting",
)
