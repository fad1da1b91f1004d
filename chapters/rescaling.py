# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 5f0f2fe30817
#       format: 1
#       notes: ec3ac0345a65
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rescaling
#
# [Fig. 1](#chapters/fisher) and [Fig. 2](#chapters/maximum_likelihood) set the signal's variance
# $\theta$ to 1. The variance of a real signal may be $10^{-20}$ square radians. Do the figures
# still apply? To find out, we simulate several variances. For each we choose the photon flux
# $\mathcal N$ that gives the same signal-to-noise ratio, $C = 8\theta\mathcal N$. This chapter
# mirrors Appendix A of [the paper](#cite-sui_tsang). Our "counting" is its SPC, and our "long-time"
# its SPLOT; see [the notation](#docs/notation).

# %% tags=["parameters"]
snrs = [0.1, 10]  # signal-to-noise ratios C
durations = [10, 100, 1e3]  # observation times T
variances = [1e-20, 0.01, 1, 50]  # true variances to compare
dt = 0.01  # time between samples
trials = 2000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np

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

# %% tags=["hide-input"]
# Simulate both readouts at each true variance, C and T, and estimate the variance.
rows = []
for index, variance in enumerate(variances):
    # With the same random numbers, all the variances would agree exactly.
    own_seed = seed + index
    signal = ns.OrnsteinUhlenbeck(variance)
    for snr in snrs:
        flux = snr / (8 * variance)  # Eq. (3.2)
        experiments = [ns.Experiment(signal, flux, T, dt) for T in durations]
        for readout in ("homodyne", "counting"):
            runs = ns.sweep(experiments, readout, trials, own_seed)
            for duration, run in zip(durations, runs, strict=True):
                squares = (run.estimates - variance) ** 2
                row = {"snr": snr, "duration": duration, "variance": variance}
                row |= {"readout": readout, "seed": own_seed}
                row["mse"] = squares.mean()  # Eq. (3.5)
                row["mse_error"] = squares.std(ddof=1) / np.sqrt(trials)
                row["bound"] = run.bound  # 1 / J, from Eq. (3.3) or (3.4)
                row["too_few_photons"] = book.too_few_photons(run.experiment, trials)
                rows.append(row)

table = book.publish("rescaling", rows, dt=dt, trials=trials)

# %% tags=["hide-input"]
# How far is each variance's relative MSE from that of the smallest variance?
dark = (table.readout == "counting") & table.too_few_photons
trusted = table[~dark]  # homodyne detection needs no photon to be counted
smallest = trusted[trusted.variance == variances[0]]

rows = []
for variance in variances[1:]:
    others = trusted[trusted.variance == variance]
    for point, reference in zip(others, smallest, strict=True):
        gap = point.mse / variance**2 - reference.mse / reference.variance**2
        gap_error = np.hypot(
            point.mse_error / variance**2, reference.mse_error / reference.variance**2
        )
        row = {
            name: point[name] for name in ("snr", "duration", "variance", "readout")
        }
        row |= {"seed": point.seed, "reference_variance": reference.variance}
        if gap_error > 0:  # it is zero if all the trials of both gave one estimate
            rows.append(row | {"difference": gap / gap_error})

compared = book.publish("rescaling_differences", rows, dt=dt, trials=trials)

# %% tags=["remove-input"]
# Say the answer.
text = r"""**At the same $C$, the relative error in measuring $\theta$ does not depend on
$\theta$,** so the figures apply to any variance."""
if len(compared):
    largest = abs(compared.difference).max()
    verdict = "as chance allows"
    if largest > 4.5:  # which chance does about once in 100,000 comparisons
        verdict = "**more than chance should allow**"
    text += rf""" In simulations with $\theta$ from {book.span(variances, None)}, the mean-square
    error (MSE) divided by $\theta^2$ differs from its value at the smallest $\theta$ by at most
    {largest:.1f} standard errors, {verdict}."""
else:
    text += """ This run does not test that, since it has no two mean-square errors (MSEs) to
    compare. Give it more `variances`, or more `trials`."""
say(text)

if dark.any():
    say(
        f"""
        **In {dark.sum()} of the {np.sum(table.readout == "counting")} simulations of counting,
        hardly any trial caught a photon.** So few photons say nothing reliable about the error, and
        those simulations are left out of the comparison and of panel (b). They need more `trials`.
        """
    )

# %% tags=["hide-input", "drawing"]
# Draw the relative MSE of each variance, as rings of different sizes.
figure, panels = book.panels(1, 2, height=3.1)
for readout, panel in zip(("homodyne", "counting"), panels, strict=True):
    for snr in snrs:
        own = (table.readout == readout) & (table.snr == snr)
        for i, variance in enumerate(variances):
            rings = table[own & ~dark & (table.variance == variance)]
            label = rf"$\theta$ = {number(variance, None)}"
            if snr != snrs[0]:
                label = f"_{label}, C = {snr:g}"  # named once in the legend
            style = book.colour(i, points=True) | {"linestyle": "", "mfc": "none"}
            style |= {"markersize": 13 - 10 * i / len(variances), "label": label}
            panel.loglog(rings.duration, rings.mse / variance**2, **style)

        bounds = table.bound[own & (table.variance == variances[0])]
        bounds /= variances[0] ** 2
        grey = book.limit(0, f"C = {snr:g}") | {"color": "0.5"}
        if len(durations) == 1:
            grey |= {"marker": "_", "markersize": 24}
        panel.loglog(durations, bounds, **grey)
        corner = (durations[0], bounds[0])
        panel.annotate(f"$C$ = {snr:g}", corner, (16, 2), textcoords="offset points")
    panel.margins(0.12)
    low, high = panel.get_ylim()
    if high < 10 * low:  # so short an axis would magnify the scatter of the trials
        panel.set_ylim(low / 3, 3 * high)
    panel.set(xlabel="$T$", ylabel=rf"{readout} MSE / $\theta^2$")

caption = r"""The MSE divided by $\theta^2$, for (a) homodyne detection and (b) counting. Each true
variance $\theta$ has its own symbol, and symbols that share a centre agree."""
if len(durations) > 1:
    caption += " Dashed lines are the long-time Cramér–Rao bounds."
else:
    caption += " Grey bars are the long-time Cramér–Rao bounds."
if dark.any():
    caption += " Panel (b) has no symbol where hardly any trial caught a photon."
book.legend(figure)
alt = "Relative mean-square error against observation time, for several variances."
book.show(figure, "rescaling", caption, alt)

# %% [markdown]
# ## The argument
#
# The light that reaches either detector has the amplitude $i\sqrt{\mathcal N\delta t}\,X$. So
# halving the signal $X$ and quadrupling the flux $\mathcal N$ gives exactly the same light. The
# distribution of the counts therefore depends on $\theta$ and $\mathcal N$ only through their
# product, or through $C = 8\theta\mathcal N$. The same is true of the homodyne record $Y$, once we
# multiply it by $\sqrt{\mathcal N}$.
#
# From such data we really estimate $C$, and then use the known flux to turn it into a variance.
# Write $\check C$ and $\check\theta$ for the two maximum-likelihood estimates. The peak of the
# likelihood is the same point whether we label the axis by $C$ or by $\theta$, so
# $\check\theta = \check C/(8\mathcal N)$, and
#
# $$
# \frac{\check\theta}{\theta} = \frac{\check C}{C}.
# $$
#
# For a given $T$ and $\delta t$, the distribution of the right side depends on $C$ alone. Therefore
# so does the mean square of $\check\theta/\theta-1$, which is $\text{MSE}/\theta^2$.
#
# The same argument works for the Fisher information $J$, which is the mean square of the score
# $\partial_\theta\ln P$. We have $\theta\,\partial_\theta\ln P = C\,\partial_C\ln P$, so
# $\theta^2J$ depends on $C$ alone. A signal of variance 1 has the same $C$ if its flux is
# $\theta\mathcal N$, and hence
#
# <a id="eq-rescaling"></a>
# $$
# \begin{aligned}
# \text{MSE}(\theta,\mathcal N) &= \theta^2\,\text{MSE}(1,\theta\mathcal N),\\
# J(\theta,\mathcal N) &= J(1,\theta\mathcal N)/\theta^2.
# \end{aligned}
# \tag{A25, A27}
# $$
#
# Those are the paper's numbers for homodyne detection; for counting they are (A30) and (A32). The
# argument does not need the likelihood to be exact. So the estimates that use the long-time
# likelihoods, as in the figure above, obey [(A25, A27)](#eq-rescaling) too.

# %% tags=["remove-input"]
# List the two functions that rescale.
book.listing(paper.rescaled_information, paper.rescaled_mse)

# %% [markdown]
# <a id="the-information"></a><a id="the-errors"></a>The other functions of `paper.py` take $\theta$
# and $\mathcal N$ separately, and do not use this law. So we can test the law with one of them,
# Stein's bound on the information of counting.

# %%
C = snrs[-1]
T = 100 * dt  # a short record, for small matrices

rows = []
for theta in variances:
    flux = C / (8 * theta)  # Eq. (3.2)
    J = paper.stein_bound(theta, flux, T, dt)  # Eq. (2.19)
    rows.append({"variance": theta, "counting_bound": J})

stein = book.publish("rescaling_information", rows, snr=C, duration=T, dt=dt)

# %% tags=["remove-input"]
# Show that θ²J is the same for every variance.
say(f"At $C$ = {number(C, None)} and $T$ = {number(T, None)}, this gives:")
rows = []
for row in stein:
    scaled = row.variance**2 * row.counting_bound
    rows.append([number(row.variance, None), row.counting_bound, number(scaled, 7)])
book.table([r"$\theta$", "$J$", r"$\theta^2J$"], rows)

# %% [markdown]
# ## Where it stops holding
#
# The law rests on the approximation $e^{iX}\approx1+iX$, so the real phase must stay far below a
# radian. A variance such as $\theta = 1$ in this book stands for a small phase, measured in a small
# unit.
#
# The flux must also be known. If it is wrong by 1%, then counting's estimate of $\theta$ is wrong
# by 1%, however long the record is. See
# [what else the model leaves out](#docs/limits/what-the-model-leaves-out).
#
# ## Exercises
#
# **1.** We have measured time in units of the signal's decay time. Use seconds instead, and let the
# covariance decay at the rate $r$. Which combinations of $\theta$, $\mathcal N$, $T$, $\delta t$
# and $r$ can $\theta^2J$ depend on?
#
# <details>
# <summary>Solution</summary>
#
# Go back to the unit of time $1/r$. The flux becomes $\mathcal N/r$, and the two times become $rT$
# and $r\delta t$. So $\theta^2J$ depends on $C = 8\theta\mathcal N/r$, on $rT$ and on $r\delta t$.
#
# </details>
#
# **2.** Only a fraction $\eta$ of the light reaches either readout. How much longer does each need
# to measure a weak signal? Does the answer change with dark counts?
#
# <details>
# <summary>Solution</summary>
#
# After the loss the light is still in a coherent state, with the flux $\eta\mathcal N$. So $C$
# becomes $\eta C$. For a weak signal the homodyne information is proportional to $C^2$, so homodyne
# detection needs $1/\eta^2$ times as long. The information of an ideal counter is proportional to
# $C$, so it needs only $1/\eta$ times as long. A loss that both readouts share therefore
# *increases* counting's lead.
#
# Once the dark counts in each mode outnumber the signal's photons, counting's information is
# proportional to $C^2$ too. The loss then slows both readouts equally.
#
# ```python
# import noisespec as ns
#
# for dark_counts in (0, 0.01):
#     e = ns.Experiment.from_snr(1e-4, duration=100, background=dark_counts)
#     lossy = e.replace(efficiency=0.5)
#     homodyne = ns.splot.homodyne(e) / ns.splot.homodyne(lossy)
#     counting = ns.splot.counting(e) / ns.splot.counting(lossy)
#     print(f"homodyne {homodyne:.1f}, counting {counting:.1f}")
# # Prints:
# # homodyne 4.0, counting 2.0
# # homodyne 4.0, counting 4.0
# ```
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`rescaling`** has a row for each `variance`, `snr`, `readout` and `duration`. Here `variance` is
# the true variance θ. Each variance has its own `seed`, counted up from the parameter's value.
#
# - `mse`, `mse_error`: the mean-square error of the estimated variance, and its standard error.
# - `bound`: the long-time Cramér–Rao bound on that error.
# - `too_few_photons`: true, in the rows of both readouts, if hardly any trial caught a photon. Do
#   not trust the counting row then.
#
# **`rescaling_differences`** compares each of those rows with the row of the smallest variance. It
# leaves out the counting rows that have too few photons.
#
# - `reference_variance`: that smallest variance.
# - `difference`: this row's MSE / θ² less that of the smallest variance, in standard errors.
#
# **`rescaling_information`** has a row for each `variance`, at the largest `snr`.
#
# - `counting_bound`: Stein's lower bound on the information of counting, Eq. (2.19).

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/fisher",
    "chapters/maximum_likelihood",
    "docs/notation",
    "docs/limits/what-the-model-leaves-out",
)
