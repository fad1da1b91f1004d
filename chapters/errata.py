# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 35acaa62db7e
#       format: 1
#       notes: 90bc6d87455a
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Errata and conventions
#
# What goes wrong if you program the paper's equations exactly as they are printed? This page lists
# the slips that we found, and the choices that the paper leaves to its reader. Our `paper.py` has
# these corrections, and [the paper's claims](#chapters/claims) are tested with them. The symbols
# are those of [Theory](#chapters/theory).

# %% tags=["parameters"]
snrs = [0.01, 10, 100]  # signal-to-noise ratios C, for the table of biases
dt = 0.01  # time between samples
trials = 2000  # simulated experiments in each check
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import warnings

import numpy as np

import noisespec as ns
from noisespec import book, paper
from noisespec.book import measured, number, percent, say

snrs, dt, trials, seed = book.check(
    "errata", snrs=snrs, dt=dt, trials=trials, seed=seed
)

# %% tags=["hide-input"]
# The errata. Each slip is named by the heading of its section below.
rows = [
    {
        "place": "(2.4)",
        "slip": "The homodyne information lacks a half",
        "effect": "Twice the true information",
    },
    {
        "place": "(2.12)",
        "slip": "The one-sided sum assumes a periodic signal",
        "effect": "A complex spectrum, on our reading of the lags",
    },
    {
        "place": "(2.13), (2.36)",
        "slip": "The Nyquist mode is real too",
        "effect": "The wrong distribution for the faintest mode",
    },
    {
        "place": "(2.23)",
        "slip": "Two signs for one transform",
        "effect": "The same results",
    },
    {
        "place": "Below (2.40)",
        "slip": "The generator is a flux",
        "effect": "A matrix Q that is δt² times the right one",
    },
    {"place": "Above (3.7)", "slip": "A wrong panel", "effect": "The same results"},
]
errata = book.publish("errata", rows)

# %% tags=["remove-input"]
# Show the errata, each with a link to its section.
say(f"**We found {len(errata)} slips.**")
rows = []
for erratum in errata:
    anchor = "#" + erratum.slip.replace(" ", "-")
    rows.append([erratum.place, f"[{erratum.slip}]({anchor})", erratum.effect])
book.table(["Where", "The slip", "As printed, it gives"], rows)

# %% [markdown]
# ## Errata
#
# ### The homodyne information lacks a half
#
# The paper prints (2.4) as $\operatorname{tr}[(\Sigma^{-1}\dot\Sigma)^2]$.
# [Our derivation](#chapters/theory/homodyne-detection) gives half of that. The paper's own
# long-time limit, (3.3), also needs the half, as this example of the book's own shows.

# %%
e = ns.Experiment.from_snr(1, duration=50, dt=0.1)  # a long record

row = {"snr": e.snr, "duration": e.duration, "dt": e.dt}
# Eq. (2.4), with its missing factor of ½.
row["homodyne"] = paper.homodyne_information(1, e.flux, e.duration, e.dt)
row["printed"] = 2 * row["homodyne"]
row["homodyne_long"] = paper.homodyne_long_time(1, e.flux, e.duration)  # Eq. (3.3)

half = book.publish("errata_half", [row])[0]

# %% tags=["remove-input"]
# Say how each compares with the limit.
say(
    rf"""
    At $C$ = {half.snr:g}, $T$ = {half.duration:g} and $\delta t$ = {half.dt:g}, the printed formula
    gives **{number(half.printed / half.homodyne_long)}** times the long-time limit. With the half
    it gives {number(half.homodyne / half.homodyne_long)} times that limit.
    """
)

# %% [markdown]
# ### The one-sided sum assumes a periodic signal
#
# The paper's (2.12) gives the mean power in a Fourier mode as a sum of the covariance $c(\tau)$
# over $M$ time lags: $\sum_{k=0}^{M-1}c(\tau_k)\,e^{i\omega_m\tau_k}\delta t$. **The paper never
# defines $\tau_k$, so the lags are our reading.** We take $\tau_k = k\,\delta t$, which makes the
# sum one-sided: no lag is negative. Such a sum is exact if the covariance repeats with the period
# $T$, but the paper does not state that assumption there.
#
# In general the mean power needs lags of both signs. A record of $M$ samples holds $M-|k|$ pairs of
# samples that are $k$ steps apart, and each lag is weighted by that number. For the signal $X$,
#
# <a id="eq-expected-spectrum"></a>
# $$
# \begin{aligned}
# \mathbb E|\tilde X_m|^2 = \sum_{|k|<M}&\Big(1-\frac{|k|}M\Big)\\
# &\times c(k\delta t)\,e^{i\omega_mk\delta t}\,\delta t .
# \end{aligned}
# \tag{2.12†}
# $$
#
# The paper may instead mean lags that run from $-T/2$ to $T/2$. Its sum is then real, and is right
# for a long record, though not for a short one. The book's own example compares both readings with
# a simulation, for the mode $m = 1$ of a record of about five decay times.

# %%
e = ns.Experiment.from_snr(1, duration=5, dt=max(dt, 0.01))  # at most 500 samples
omega = e.frequencies[1]
wave = np.exp(1j * omega * e.times)
row = {"duration": e.duration, "dt": e.dt}

# The power in that mode, in each of many simulated signals.
signals = ns.simulate(e, "signal", min(trials, 100_000), seed)
power = abs(signals @ wave * e.dt) ** 2 / e.duration
row["simulated"] = power.mean()
row["simulated_error"] = power.std() / np.sqrt(power.size)

row["corrected"] = ns.mode_spectrum(e, "expected")[1]  # the sum above

# The printed sum, with the lags from 0 to T, and then with those from -T/2 to T/2.
one_sided = e.signal.covariance(e.times) @ wave * e.dt
row["one_sided_real"] = one_sided.real
row["one_sided_imaginary"] = one_sided.imag
lags = e.times - e.samples // 2 * e.dt
row["centred"] = e.signal.covariance(lags) @ np.cos(omega * lags) * e.dt

sums = book.publish("errata_lags", [row], trials=power.size, seed=seed)[0]

# %% tags=["remove-input"]
# Say what each sum gives.
say(
    rf"""
    At $T$ = {sums.duration:g} and $\delta t$ = {sums.dt:g}, the simulated mean power is
    {measured(sums.simulated, sums.simulated_error)}, and the corrected sum gives
    **{number(sums.corrected)}**. On our reading the printed sum is not even real: it is
    {number(sums.one_sided_real)} + {number(sums.one_sided_imaginary)}$i$. With the lags from $-T/2$
    to $T/2$ it is {number(sums.centred)}.
    """
)

# %% [markdown]
# ### The Nyquist mode is real too
#
# The paper treats $m = 0$ as the only mode whose Fourier amplitude is real. But if the number of
# samples $M$ is even, the highest mode $m = M/2$ is real as well, and has no partner at $-m$. This
# is the *Nyquist mode*.
#
# In the homodyne likelihood (2.13), its term should therefore have half the weight. The counting
# likelihood (2.36) gives its count the distribution (2.32) of a complex mode, where it should have
# the distribution (2.34) of a real one, as $N_0$ does. The slip concerns one mode out of $M/2$, and
# that mode is the faintest. To make it visible, the book's own example takes a strong signal and
# very few samples.

# %%
e = ns.Experiment.from_snr(400, duration=2, dt=0.25)
row = {"snr": e.snr, "duration": e.duration, "dt": e.dt}

# The step is too coarse on purpose, so that light reaches the Nyquist mode.
with warnings.catch_warnings(action="ignore", category=ns.CoarseStepWarning):
    counts = ns.simulate(e, "counting", min(trials, 100_000), seed)
empty = counts[:, -1] == 0  # in which trials does that last mode catch no photon?
row["simulated"] = empty.mean()
row["simulated_error"] = empty.std() / np.sqrt(empty.size)

x = 2 * e.flux * ns.mode_spectrum(e, "expected")[-1]
row["corrected"] = 1 / np.sqrt(1 + x)  # P(0) for a real mode, Eq. (2.34)
row["printed"] = 1 / (1 + x)  # P(0) for a complex mode, Eq. (2.32)

nyquist = book.publish("errata_nyquist", [row], trials=empty.size, seed=seed)[0]

# %% tags=["remove-input"]
# Say what each distribution predicts.
say(
    f"""
    With $M$ = {nyquist.duration / nyquist.dt:g} and $C$ = {nyquist.snr:g}, the Nyquist mode catches
    no photon in a fraction {measured(nyquist.simulated, nyquist.simulated_error)} of the simulated
    records. The distribution of a real mode predicts **{number(nyquist.corrected)}**, and the
    printed one predicts {number(nyquist.printed)}.
    """
)

# %% [markdown]
# ### Two signs for one transform
#
# The Fourier transform has $e^{+i\omega t}$ in (2.18), and $e^{-i\omega t}$ in (2.23). Changing the
# sign turns the matrices $A$ and $B$ of [(2.24–2.28)](#eq-moments) into their complex conjugates.
# Only the moduli of their entries are used, so no result changes.
#
# ### The generator is a flux
#
# Below (2.40), the paper calls $q_j$ the photon-number operator of a time step. But (2.40)
# multiplies $q_j$ by $\delta t$. So for $U_j$ to shift the phase by $X(t_j)$, the generator $q_j$
# must be the photon number divided by $\delta t$, which is a flux. The paper's result (2.55),
# $Q = 4\mathcal N\delta t\,I$, is the right one for a flux.
#
# ### A wrong panel
#
# The paper's text says that the dashed curves of the ratio (3.7) are in panel (d) of
# [Fig. 2](#chapters/maximum_likelihood/fig-2-remade). They are in panel (f), as its caption says.
#
# ## What the paper leaves open
#
# ### Which spectrum is fitted
#
# To estimate the variance, one fits a spectrum $S_X$ to the data, and the paper gives $S_X$ two
# meanings. In (2.29) it is the mean of $|\tilde X_m|^2$ in the record. In (3.1) it is the
# *continuous* spectrum, $2\theta/(1+\omega^2)$. The two agree only for a long record and a short
# step. So there are [three ways to read](#chapters/exact_estimation/which-spectrum) the paper's
# estimator: it fits one of these two, or the *sampled* spectrum, which is the limit of (2.29) for a
# long record. This book fits the sampled spectrum.
#
# Samples cannot tell the frequency $\omega$ from $\omega + 2\pi/\delta t$. So the power at all such
# higher frequencies, called *aliases*, appears at $\omega$, and the sampled spectrum is the
# continuous one with its aliases added. The paper's model samples the signal at instants, so its
# data hold the aliases. A fit that leaves them out has a bias, which no amount of data removes. (A
# real record may lack the aliases, if it was filtered before it was sampled.)

# %% tags=["hide-input"]
# The bias of counting's estimate with each spectrum, in a very long record.
rows = []
for snr in snrs:
    e = ns.Experiment.from_snr(snr, duration=1e8, dt=dt)
    for spectrum in ("continuous", "sampled"):
        run = ns.monte_carlo(e, "counting", trials, seed, spectrum=spectrum)
        row = {"snr": snr, "duration": e.duration, "spectrum": spectrum}
        row["bias"] = run.bias  # Eq. (3.6)
        row["bias_error"] = run.estimates.std() / np.sqrt(trials)
        rows.append(row)

biases = book.publish("errata_bias", rows, dt=dt, trials=trials, seed=seed)


# %% tags=["remove-input"]
# Show those biases.
def in_per_cent(row):
    return measured(100 * row.bias, 100 * row.bias_error)


say(
    rf"""
    The table gives the bias of counting's estimate, in per cent of the true variance, with its
    standard error. The record has $T$ = {number(biases.duration[0])} and
    $\delta t$ = {number(dt, None)}.
    """
)
rows = []
for snr in snrs:
    continuous, sampled = biases[biases.snr == snr]
    rows.append([number(snr, None), in_per_cent(continuous), in_per_cent(sampled)])
book.table(["$C$", "Continuous spectrum", "Sampled spectrum"], rows)

fitted_without_aliases = biases[biases.spectrum == "continuous"]
if any(abs(fitted_without_aliases.bias) < 3 * fitted_without_aliases.bias_error):
    say(
        """
        Where the bias of the continuous spectrum is within three standard errors of zero, it is
        too small for this many `trials` to show.
        """
    )

# %% [markdown]
# ### Where the maximum is sought
#
# The estimate is the variance $\theta$ at which the likelihood is highest, but the paper does not
# say how it searches. We search all $\theta\ge0$, and allow the estimate zero. The homodyne
# likelihood of a short record can have several local maxima, and we take the highest. (Without dark
# counts, the long-time likelihood of counting has only one maximum, since its logarithm is concave
# in $\ln\theta$.)

# %% tags=["hide-input"]
# Count the local maxima of the homodyne likelihood, in short records of a weak signal.
e = ns.Experiment.from_snr(0.1, duration=3, dt=max(dt, 0.01))
records = ns.simulate(e, "homodyne", min(trials, 500), seed)

heights = []  # a row for each variance tried, and a column for each record
for variance in np.geomspace(1e-2, 1e4, 50):
    tried = e.replace(signal=ns.OrnsteinUhlenbeck(variance))
    heights.append(ns.log_likelihood(tried, "homodyne", records))

rises = np.diff(heights, axis=0) > 0  # from each variance to the next
peaks = np.sum(rises[:-1] & ~rises[1:], axis=0)  # a rise, and then a fall
at_the_edge = ~rises[0]  # a likelihood that starts by falling has a maximum there

row = {"snr": e.snr, "duration": e.duration, "dt": e.dt, "trials": len(records)}
row["several_maxima"] = np.sum(peaks + at_the_edge > 1)
row["zero_estimates"] = np.sum(ns.estimate(e, "homodyne", records) == 0)

maxima = book.publish("errata_maxima", [row], seed=seed)[0]

# %% tags=["remove-input"]
# Say how often that happens.
say(
    f"""
    The book's own example has $C$ = {maxima.snr:g} and $T$ = {maxima.duration:g}. The likelihood
    has more than one maximum in {maxima.several_maxima} of {maxima.trials} simulated homodyne
    records, and the estimate is zero in {percent(maxima.zero_estimates / maxima.trials)} of them.
    """
)

# %% [markdown]
# ### The grids
#
# <a id="what-adequate-means"></a>The paper's text and captions do not give the values of $C$, the
# ranges of $T$, or the numbers of trials behind its figures. So our figures follow its captions,
# with values of our own. The paper also calls the long-time formulas "adequate" without saying how
# accurate that is, so [we choose the tolerances](#chapters/fisher/how-long-is-long-enough).
#
# ## Conventions
#
# - **Spectra are two-sided, and in angular frequency.** The variance is $\int S\,d\omega/2\pi$,
#   over both signs of $\omega$. A spectrum analyser shows the one-sided density per hertz, which is
#   $2S(2\pi f)$ at the frequency $f$.
# - **Counts are summed over the two sidebands.** So $N_m = L_m + L_{-m}$ for
#   $m = 0,\dots,\lfloor M/2\rfloor$. A real mode has no partner, and there $N_m = L_m$.
# - **A duration is rounded to a whole number of steps.** We report the rounded value.
#
# [Notation](#docs/notation) lists every symbol.

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`errata`** has a row for each slip in the paper.
#
# - `place`: where it stands, by the paper's equation numbers.
# - `slip`: the heading of the section that explains it.
# - `effect`: what the paper gives if it is taken as printed.
#
# **`errata_half`** has one row, for the missing half in Eq. (2.4).
#
# - `homodyne`, `printed`: the homodyne information with the half, and without it.
# - `homodyne_long`: its long-time limit, Eq. (3.3).
#
# **`errata_lags`** has one row, for the mean power in the signal's mode m = 1, Eq. (2.12).
#
# - `simulated`, `simulated_error`: that mean in a simulation, and its standard error.
# - `corrected`: the sum over weighted lags of both signs.
# - `one_sided_real`, `one_sided_imaginary`: the printed sum, with the lags from 0 to T.
# - `centred`: the printed sum, with the lags from −T/2 to T/2.
#
# **`errata_nyquist`** has one row, for the probability that the Nyquist mode catches no photon.
#
# - `simulated`, `simulated_error`: that probability in a simulation, and its standard error.
# - `corrected`, `printed`: its value for a real mode, and for a complex one.
#
# **`errata_bias`** has a row for each `snr` and `spectrum`, for counting with a true variance of 1.
#
# - `spectrum`: the spectrum that is fitted, continuous or sampled.
# - `bias`, `bias_error`: the mean estimate less the true variance, and its standard error.
#
# **`errata_maxima`** has one row, for homodyne detection in a short record.
#
# - `several_maxima`: the number of trials whose likelihood has more than one local maximum.
# - `zero_estimates`: the number of trials whose estimate is zero.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-moments"></a>
# $$
# \begin{gathered}
# A = V\Gamma V^\dagger, \quad B = V\Gamma V^\top,\\
# \mathbb E[L_m] = \mathcal NA_{mm},\\
# G_{mn} = |A_{mn}|^2+|B_{mn}|^2,\\
# E_{mn} = \delta_{mn}\mathcal NA_{mm} + \mathcal N^2G_{mn}.
# \end{gathered}
# \tag{2.24–2.28}
# $$

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/claims",
    "chapters/theory",
    "chapters/theory/homodyne-detection",
    "chapters/maximum_likelihood/fig-2-remade",
    "chapters/exact_estimation/which-spectrum",
    "chapters/fisher/how-long-is-long-enough",
    "docs/notation",
)
