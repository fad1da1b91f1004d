# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 584bc43fb3a8
#       format: 1
#       notes: 62dfaba797ed
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Does counting photons still win in finite time?
#
# A faint random signal shakes the phase of a laser beam, and you want its variance. You can record
# the phase with a *homodyne detector*, or sort the light by frequency and *count photons*. With
# unlimited time, counting wins by far ([Ng et al., 2016](#cite-ng2016)).
# [Sui and Tsang](#cite-sui_tsang) conclude that it still wins when time is finite, and this book
# recomputes their paper.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
# fmt: off
durations = [0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3,
             5, 7, 10, 20, 50, 100]  # observation times T
# fmt: on
dt = 0.01  # time between samples

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np
from matplotlib.patches import Polygon

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("index", snrs=snrs, durations=durations, dt=dt)

# %% tags=["hide-input"]
# Counting's lead: its information, divided by that of homodyne detection.
DARK_COUNTS = 0.01  # in each mode of a less perfect counter

rows = []
for snr in snrs:
    ideal = ns.Experiment.from_snr(snr, durations[-1], dt)
    noisy = ideal.replace(background=DARK_COUNTS)
    # In an endless record: Eq. (3.4) over Eq. (3.3).
    lead_long = ns.splot.counting(ideal) / ns.splot.homodyne(ideal)
    lead_dark = ns.splot.counting(noisy) / ns.splot.homodyne(noisy)

    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, dt)
        row = {"snr": snr, "duration": duration}
        # Stein's bound, Eq. (2.19), is a lower bound on the information of counting.
        row["lead"] = ns.fisher.counting_bound(e) / ns.fisher.homodyne(e)
        row["lead_long"] = lead_long
        row["lead_dark"] = lead_dark
        row["photons"] = e.flux * e.signal.variance * e.duration
        rows.append(row)

leads = book.publish("index", rows, dt=dt)

# %% tags=["remove-input"]
# Say the answer.
weakest = leads[leads.snr == snrs[0]]
if weakest.lead.min() > 1:
    answer = "Counting still wins: the paper's conclusion stands."
else:
    answer = "Not provably, for so strong a signal. The paper claims it only for weak ones."
say(
    f"""
    **{answer}** At a signal-to-noise ratio of {number(snrs[0], None)}, counting gathers
    **{number(weakest.lead_long[0])} times** the information of homodyne detection in an endless
    record. In the finite records below it gathers at least {number(weakest.lead.min())} times.
    """,
    """
    There are [three qualifications](#The-verdict). For a strong signal, the formulas for an endless
    record need a longer record than the paper says. In a record too short to measure anything,
    their prediction of the error can be off by a factor of two. And in a very long record, that
    prediction holds only if one fits the spectrum of the *sampled* signal, a choice that the paper
    leaves open.
    """,
)

# %% [markdown]
# ## The experiment
#
# Measuring such a variance is the task in optical thermometry, in the search for a background of
# gravitational waves, and in tests of quantum gravity. Counting wins because **the vacuum makes a
# homodyne detector hiss, and never makes a counter click.**

# %% tags=["hide-input"]
# An example of the data that each readout gives, for the sketch.
example = dict(snr=40, duration=10, dt=0.05, seed=0)
flux = example["snr"] / 8
rng = np.random.default_rng(example["seed"])

X = paper.simulate_signal(1, example["duration"], example["dt"], rng)
Y = paper.simulate_record(X, flux, example["dt"], rng)
N = paper.simulate_counts(X, flux, example["dt"], rng)
frequencies, _ = paper.modes(example["duration"], example["dt"])

rows = [{"time": j * example["dt"], "phase": phase} for j, phase in enumerate(Y)]
record = book.publish("index_record", rows, **example)
rows = [{"omega": frequencies[m], "counts": N[m]} for m in range(16)]
counts = book.publish("index_counts", rows, **example)


# %% tags=["hide-input", "drawing"]
# Draw the apparatus.
def box(panel, x, y, text, colour="0.2"):
    frame = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": colour}
    panel.text(x, y, text, ha="center", va="center", bbox=frame, size=10.5)


def arrow(panel, text, start, end, colour="0.2"):
    style = {"arrowstyle": "->", "color": colour}
    panel.annotate(text, end, start, ha="center", size=10.5, arrowprops=style)


figure, (sketch,) = book.panels(1, 1, height=2.3)
blue = book.colour("homodyne")["color"]
orange = book.colour("counting")["color"]

sketch.plot([0.4, 4], [0, 0], color="0.2", zorder=0)
box(sketch, 0.35, 0, "laser")
box(sketch, 1.65, 0, "phase\nmodulator")
arrow(sketch, "signal $X(t)$", (1.65, 1.2), (1.65, 0.45))
box(sketch, 3.15, 0, "remove\nthe carrier")
sketch.text(4.4, 0, "or", va="center", style="italic")

sketch.plot([4, 4.4, 6], [0, 1, 1], color=blue, zorder=0)
box(sketch, 5.9, 1, "homodyne detector", blue)
arrow(sketch, "reference beam", (5.9, 0.05), (5.9, 0.72))
arrow(sketch, "", (7, 1), (7.7, 1), blue)

sketch.plot([4, 4.4, 5.3], [0, -1, -1], color=orange, zorder=0)
prism = [(4.9, -1.35), (5.7, -1.35), (5.3, -0.55)]
sketch.add_patch(Polygon(prism, fc="white", ec=orange, lw=1.2))
sketch.text(5.1, -1.85, "spectrometer", ha="center", size=10.5)
for y in np.linspace(-1.4, -0.6, 5):
    sketch.plot([5.4, 6.7], [-1, y], color=orange, zorder=0)
    sketch.plot(6.75, y, "s", color=orange, markersize=5)
sketch.text(6.75, -1.85, "counters", ha="center", size=10.5)
arrow(sketch, "", (7, -1), (7.7, -1), orange)

# %% tags=["hide-input", "drawing"]
# Add each readout's data, and show the sketch.
sketch.set(xlim=(-0.1, 10), ylim=(-2, 1.8))
sketch.axis("off")
record_inset = figure.add_axes((0.79, 0.64, 0.2, 0.3), xlabel="record, against time")
record_inset.plot(
    record.time, record.phase, color=blue, linewidth=0.5, label="record"
)
counts_inset = figure.add_axes((0.79, 0.14, 0.2, 0.3), xlabel="counts, by frequency")
counts_inset.vlines(counts.omega, 0, counts.counts, color=orange)
counts_inset.plot(
    counts.omega, counts.counts, "o", color=orange, ms=2.5, label="counts"
)
for inset in (record_inset, counts_inset):
    inset.set(xticks=[], yticks=[])
    inset.spines[["top", "right"]].set_visible(False)
    inset.xaxis.label.set_size(10.5)

caption = """Once the unmodulated light, the *carrier*, is removed, there are two ways to read what
is left. The data are an example of our own."""
alt = """A laser passes a phase modulator and goes either to a homodyne detector, which gives a
noisy record, or to a spectrometer with photon counters, which gives a few counts."""
book.show(figure, "experiment", caption, alt)

# %% [markdown]
# The *signal-to-noise ratio* $C$ is the height of the signal's spectrum, divided by that of the
# hiss. $T$ is the length of the record, in units of the signal's memory, its *decay time*. The
# *Fisher information* measures what a record tells us about the variance. No unbiased estimate can
# have a mean-square error below its inverse. That floor is the *Cramér–Rao bound*.

# %% tags=["hide-input", "drawing"]
# Draw counting's lead against the observation time.
figure, (panel,) = book.panels(1, 1, height=2.7)
for i, snr in enumerate(snrs):
    curve = leads[leads.snr == snr]
    style = book.colour(i, points=True)
    panel.loglog(curve.duration, curve.lead, **style, label=f"$C$ = {snr:g}")
    panel.loglog(curve.duration, curve.lead_long, **book.limit(i, f"C = {snr:g}"))
panel.set_xlabel("observation time $T$, in decay times of the signal")
panel.set_ylabel("counting / homodyne")
figure.legend(loc="outside right center")

caption = "A lower bound on the information of counting, divided by that of homodyne detection."
if len(durations) > 1:
    caption += " Dashed lines are for an endless record."
alt = "The ratio of counting to homodyne information against observation time, for each C."
book.show(figure, "advantage", caption, alt)

# %% [markdown]
# ## The verdict
#
# We test [each of the paper's claims](#chapters/claims), and find the range in which it holds. Its
# conclusion holds for weak signals, and three of its statements need a qualification. The examples
# in this section are our own, and the parameters do not change them.

# %% tags=["hide-input"]
# Stein's bound in a record of five decay times, as a share of its long-time limit.
rows = []
for snr in (10, 100):
    e = ns.Experiment.from_snr(snr, duration=5, dt=0.01)
    share = ns.fisher.counting_bound(e) / ns.splot.counting(e)
    rows.append({"snr": snr, "share": share})

settling = book.publish("index_settling", rows, duration=5, dt=0.01)

# %% tags=["hide-input"]
# The errors of simulated estimates. The true variance is 1.
cases = [  # C, T, the readout, the spectrum that is fitted, and the trials
    (0.01, 8e4, "homodyne", "sampled", 10_000),  # which just measures the variance
    (0.01, 8e4, "counting", "sampled", 10_000),  # the same record holds 100 photons
    (0.01, 1e3, "homodyne", "sampled", 5000),  # too short to measure anything
    (10, 1e6, "counting", "continuous", 1000),  # the other choice of spectrum
]
rows = []
for snr, duration, readout, spectrum, trials in cases:
    e = ns.Experiment.from_snr(snr, duration, dt=0.01)
    run = ns.monte_carlo(e, readout, trials, spectrum=spectrum)
    row = {"snr": snr, "duration": duration, "readout": readout, "trials": trials}
    row |= {"spectrum": spectrum, "mse": run.mse, "bound": run.bound}
    row["photons"] = e.flux * e.duration
    rows.append(row)

errors = book.publish("index_errors", rows, dt=0.01, seed=0)

# %% tags=["remove-input"]
# Say the three qualifications.
moderate, strong = settling
by_homodyne, by_counting, too_short, other_spectrum = errors
say(
    f"""
    **A strong signal needs a longer record.** The paper finds its long-time formulas adequate from
    $T$ = {strong.duration} on. By then its lower bound for counting has reached
    {percent(moderate.share)} of the long-time value at $C$ = {moderate.snr}, but only
    {percent(strong.share)} at $C$ = {strong.snr}.
    """,
    f"""
    **A record that measures nothing can beat the Cramér–Rao bound by up to a factor of two.** The
    paper says that homodyne detection beats it only slightly. That is so if the record is long
    enough to find the variance to within its own size: at $C$ = {by_homodyne.snr} and
    $T$ = {by_homodyne.duration:,.0f}, the factor is {by_homodyne.bound / by_homodyne.mse:.1f}. At
    $T$ = {too_short.duration:.0f} it is {too_short.bound / too_short.mse:.1f}.
    """,
    f"""
    **The fit must use the spectrum of the sampled signal.** The paper does not say
    [which spectrum it fits](#chapters/errata/which-spectrum-is-fitted). With its formula for a
    continuous signal, a small bias remains however long the record is. At
    $C$ = {other_spectrum.snr:g} and $T$ = {number(other_spectrum.duration, None)}, counting's
    mean-square error is then {number(other_spectrum.mse / other_spectrum.bound, 2)} times its
    bound.
    """,
)

# %% [markdown]
# The paper also has some [errata](#chapters/errata), none of which changes its conclusion. The
# largest is [a missing half](#chapters/errata/the-homodyne-information-lacks-a-half) in
# Eq.&nbsp;(2.4).
#
# ## The catches
#
# The paper's counter is perfect. These findings about a real one are ours.

# %% tags=["remove-input"]
# Say what a real measurement must mind.
longest = weakest[-1]
say(
    f"""
    **A real counter clicks in the dark.** At $C$ = {number(longest.snr, None)}, just {DARK_COUNTS}
    dark counts per spectral mode take counting's lead from {number(longest.lead_long)} to about
    **{number(longest.lead_dark, 2)}**. At
    [an eighth of a count per mode](#chapters/planning/breaking-even), a weak signal's lead is gone.
    """,
    """
    **A real counter must keep out the carrier.** One detector behind
    [a filter that passes a band](#chapters/spectrometer) can lose to homodyne detection. Behind
    [a notch](#chapters/spectrometer/a-notch-in-place-of-a-passband), which removes the carrier and
    passes the rest, it can win on the paper's own signal, but only if the notch is very deep.
    """,
    f"""
    **A record must hold photons.** At $C$ = {number(longest.snr, None)}, the longest record in the
    figure holds {number(longest.photons)} on average. With less than one, counting's lead shows
    only over many repeated records. Take instead our example of $T$ = {by_counting.duration:,.0f}
    at $C$ = {by_counting.snr:g}, which holds about {by_counting.photons:.0f}. From one such record
    counting finds the variance to **{percent(by_counting.mse**0.5)}** (root mean square), and
    homodyne detection to **{percent(by_homodyne.mse**0.5)}**.
    """,
)

# %% [markdown]
# **A strong signal gains little from counting.** If its record is also short,
# [homodyne detection can win](#chapters/claims/strong-signals).
#
# ## How to read this book
#
# - **The paper.** [Its claims](#chapters/claims), then [the theory](#chapters/theory),
#   [Fig. 1](#chapters/fisher) and [Fig. 2](#chapters/maximum_likelihood). An equation number such
#   as (2.19) is the paper's, and [the notation](#docs/notation/equations) finds each one.
# - **Beyond the paper.** Exact answers where it has bounds: [how long is long](#chapters/how_long),
#   [the exact counting likelihood](#chapters/exact_counting), and
#   [a measurement that reaches the quantum limit](#chapters/eigenmodes). Then two questions that it
#   leaves aside: [is there a signal at all](#chapters/detection), and
#   [does squeezing help when light is lost](#chapters/squeezing)?
# - **Your own measurement.** Move the sliders of [the explorer](#chapters/explorer), try
#   [other signals](#chapters/signals), ask
#   [whether counting would win in your laboratory](#chapters/planning), or
#   [fit a record](#chapters/fitting). Mind
#   [what the model leaves out](#docs/limits/what-the-model-leaves-out).
#
# You need Gaussian random variables and a first course in quantum optics. Every figure and result
# is computed when the book is built, and each chapter is a notebook that you can
# [rerun with your own numbers](#docs/rerunning). The paper is *Spectrum analysis with quantum
# dynamical systems. II. Finite-time analysis*, and its authors have no part in this book.
#
# ## How to read the code
#
# The book calls one library, `noisespec`, which has three parts.
#
# - **[`paper.py`](#docs/api/the-paper) is the whole paper in one file. Read it first.** Each
#   function is one equation or one step. Copied alone into a folder, `python paper.py` draws small
#   versions of both figures.
# - **The engine** gives the same numbers fast, for long records and other signals.
#   [Methods](#docs/methods) says how.
# - **The tools** [plan a measurement](#docs/commands), and [read and fit a record](#docs/fitting).

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`index`** has a row for each `snr` and `duration`.
#
# - `lead`: Stein's lower bound for counting, divided by the homodyne information.
# - `lead_long`: the ratio of the two readouts' informations in an endless record.
# - `lead_dark`: the same, with 0.01 dark counts per mode.
# - `photons`: the mean number of the signal's photons in the record.
#
# **`index_settling`** has the examples of a moderate and a strong signal.
#
# - `share`: Stein's bound, divided by its long-time limit.
#
# **`index_errors`** has the simulated examples. The true variance is 1.
#
# - `spectrum`: the spectrum that the likelihood uses, `sampled` or `continuous`.
# - `mse`, `bound`: the mean-square error of the estimate, and its long-time Cramér–Rao bound.
# - `photons`: as above.
#
# **`index_record`** is the homodyne record in the sketch.
#
# - `time`, `phase`: each sample's time and value.
#
# **`index_counts`** has the counts in the sketch.
#
# - `omega`, `counts`: each mode's angular frequency, and the photons in its two sidebands.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington
#   and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**,
#   042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/claims",
    "chapters/errata/which-spectrum-is-fitted",
    "chapters/errata",
    "chapters/errata/the-homodyne-information-lacks-a-half",
    "chapters/planning/breaking-even",
    "chapters/spectrometer",
    "chapters/spectrometer/a-notch-in-place-of-a-passband",
    "chapters/claims/strong-signals",
    "chapters/theory",
    "chapters/fisher",
    "chapters/maximum_likelihood",
    "docs/notation/equations",
    "chapters/how_long",
    "chapters/exact_counting",
    "chapters/eigenmodes",
    "chapters/detection",
    "chapters/squeezing",
    "chapters/explorer",
    "chapters/signals",
    "chapters/planning",
    "chapters/fitting",
    "docs/limits/what-the-model-leaves-out",
    "docs/rerunning",
    "docs/api/the-paper",
    "docs/methods",
    "docs/commands",
    "docs/fitting",
)
