# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 7508b4b157de
#       format: 1
#       notes: 53db9de4705b
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rescaling
#
# The [first](#chapters/fisher) and [second](#chapters/maximum_likelihood) figures set
# $\theta = 1$. The appendix of [the paper](#cite-sui_tsang) shows that this loses nothing: results for any
# other variance follow by a change of units. Here is the argument, and a test of it.

# %% tags=["parameters"]
snrs = [0.1, 10]  # signal-to-noise ratios C
durations = [10, 100, 1e3, 1e4]  # observation times T
variances = [1e-20, 0.01, 1, 50]  # true variances to compare
dt = 0.01  # time between samples
trials = 4000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from scipy import stats

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, say

snrs, durations, variances, dt, trials, seed = book.check(
    "rescaling",
    snrs=snrs,
    durations=durations,
    variances=variances,
    dt=dt,
    trials=trials,
    seed=seed,
)

# %% [markdown]
# ## The argument
#
# The light never sees $X$ and $\mathcal N$ apart: its amplitude is $i\sqrt{\mathcal N\delta t}\,X$. The
# counts, and the homodyne record in the form $\sqrt{\mathcal N}\,Y$, therefore have distributions that
# depend on $\theta$ and $\mathcal N$ only through their product, or $C = 8\theta\mathcal N$.
#
# Whatever we do with such data, we are really estimating $C$, and then dividing by the known flux.
# A maximum stays a maximum under a change of variable, so $\check\theta = \check C/8\mathcal N$, and
#
# $$
# \frac{\check\theta}{\theta} = \frac{\check C}{C}.
# $$
#
# The right side has a distribution that depends on $C$ alone. So does the score in the form
# $\theta\,\partial_\theta\ln P = C\,\partial_C\ln P$. Taking mean squares,
#
# <a id="eq-rescaling"></a>
# $$
# \text{MSE}(\theta,\mathcal N) = \theta^2\,\text{MSE}(1,\theta\mathcal N), \qquad
# J(\theta,\mathcal N) = \frac{J(1,\theta\mathcal N)}{\theta^2}.
# \tag{1}
# $$
#
# Nothing here needs the likelihood to be exact, so the long-time estimators obey [(1)](#eq-rescaling) too.

# %% tags=["remove-input"]
book.listing(paper.rescaled_information, paper.rescaled_mse)

# %% [markdown]
# ## The information
#
# The three informations in `paper.py` take $\theta$ and $\mathcal N$ separately, and know nothing of this law. So they can test it. We compute
# each information twice: directly, and by rescaling from $\theta = 1$.

# %%
informations = (paper.homodyne_information, paper.stein_bound, paper.quantum_limit)
C = snrs[-1]
T = min(durations[0], 200 * dt)  # small matrices are enough

direct = []
rescaled = []
for theta in variances:
    case = (theta, C / (8 * theta), T, dt)  # the flux keeps C the same
    direct.append([J(*case) for J in informations])
    rescaled.append([paper.rescaled_information(J, *case) for J in informations])

# %% tags=["remove-input"]
book.table(
    [
        r"$\theta$",
        r"$\mathcal N$",
        *(rf"$\theta^2J^\text{{{n}}}$" for n in ("hom", "Stein", "EC")),
    ],
    [
        [number(v, None), C / (8 * v), *(number(v**2 * J, 7) for J in row)]
        for v, row in zip(variances, direct, strict=True)
    ],
)
say(
    f"""
    The table has the direct values, for $C$ = {number(C, None)} and $T$ = {number(T, None)}. They and
    the rescaled ones {book.agreement(np.divide(direct, rescaled), 1, 1e-9)}.
    """
)

# %% [markdown]
# ## The errors
#
# With the *same* random numbers, the law holds trial by trial. So a few trials are enough to test the whole chain, from the
# simulation to the estimate.

# %%
direct = []
rescaled = []
for theta in variances:
    case = (theta, C / (8 * theta), T, dt)
    homodyne, counting = paper.monte_carlo(*case, 10, np.random.default_rng(seed))
    direct.append([paper.mse(homodyne), paper.mse(counting)])
    rescaled.append(paper.rescaled_mse(*case, 10, np.random.default_rng(seed)))

# %% tags=["remove-input"]
say(
    f"""
    The direct and the rescaled errors {book.agreement(np.divide(direct, rescaled), 1, 1e-4)}. They cannot agree
    to every digit, because the search for a peak stops after about six.
    """
)

# %% [markdown]
# With *different* random numbers for each variance, the errors can agree only statistically. That takes thousands of
# trials, so here we use the engine, as in the [second figure](#chapters/maximum_likelihood).


# %% tags=["hide-input"]
def experiment(snr, duration, variance):
    flux = snr / (8 * variance)
    return ns.Experiment(ns.OrnsteinUhlenbeck(variance), flux, duration, dt)


readouts = ("homodyne", "counting")
runs = {
    (readout, c, v): ns.sweep(
        [experiment(c, t, v) for t in durations], readout, trials, seed + k
    )
    for readout in readouts
    for c in snrs
    for k, v in enumerate(variances)
}
resamples = ns.Bootstrap([run for row in runs.values() for run in row], seed=seed)

figure, panels = book.panels(1, 2, height=3.3)
for panel in panels:
    panel.set(xscale="log", yscale="log")
for (readout, c, v), row in runs.items():
    k = variances.index(v)
    panel = panels[readouts.index(readout)]
    intervals = np.array([resamples.interval(run, "mse") for run in row]) / v**2
    label = rf"$\theta$ = {number(v, None)}"
    label = label if c == snrs[0] else f"_{label}, C = {c:g}"
    style = {
        "linestyle": "",
        "mfc": "none",
        "ms": 13 - 10 * k / len(variances),
        "label": label,
    }
    book.points(
        panel,
        durations,
        [run.mse / v**2 for run in row],
        intervals,
        **book.colour(k, points=True) | style,
    )
    if k == 0:
        bounds = [run.bound / v**2 for run in row]
        panel.loglog(
            durations, bounds, **book.limit(0, f"C = {c:g}") | {"color": "0.5"}
        )
        panel.annotate(
            f"$C$ = {c:g}",
            (durations[0], bounds[0]),
            (16, 0),
            textcoords="offset points",
        )
    panel.margins(0.08)
    panel.set(xlabel="$T$", ylabel=rf"{readout} MSE / $\theta^2$")
book.legend(figure)
book.show(
    figure,
    "rescaling",
    """Relative errors of (a) homodyne detection and (b) counting for several true variances, with 95% intervals.
    The symbols have different sizes to show them all. Dashed: the long-time bounds.""",
    alt="Relative mean-square error against observation time for several variances, on logarithmic axes.",
)

# %% tags=["remove-input"]
squares = {
    key: [(run.estimates / key[2] - 1) ** 2 for run in row]
    for key, row in runs.items()
}
scores = [
    abs(mine.mean() - first.mean())
    / (np.hypot(stats.sem(mine), stats.sem(first)) or 1)
    for (readout, c, v), row in squares.items()
    if v != variances[0]
    for mine, first in zip(row, squares[readout, c, variances[0]], strict=True)
]
say(
    f"""
    Over {len(scores)} comparisons with the smallest variance, the largest difference is {max(scores):.1f}
    standard errors, {"as chance allows" if max(scores) < 4.5 else "**more than chance should allow**"}.
    """
    if scores
    else "With one variance there is nothing to compare."
)

# %% [markdown]
# ## Exercises
#
# **1.** Restore the decay rate $r$. Which combinations of $\theta$, $\mathcal N$, $T$, $\delta t$ and $r$
# can $\theta^2J$ depend on?
#
# <details>
# <summary>Solution</summary>
#
# Measure time in units of $1/r$. The flux becomes $\mathcal N/r$, which leaves
# $C = 8\theta\mathcal N/r$, $rT$ and $r\delta t$.
#
# </details>
#
# **2.** A fraction $1-\eta$ of the light is lost on its way to either readout. How much longer does each readout need
# for a weak signal?
#
# <details>
# <summary>Solution</summary>
#
# Loss leaves a coherent state coherent, with flux $\eta\mathcal N$, so $C$ becomes $\eta C$. Counting
# needs $1/\eta$ times as long and homodyne detection $1/\eta^2$ times. A loss that both share *increases* the advantage.
# A loss in the counter alone (`counter_efficiency`) reduces the advantage by the same factor instead.
#
# </details>

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/fisher",
    "chapters/maximum_likelihood",
)
