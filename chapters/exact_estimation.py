# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 505c79c51222
#       format: 1
#       notes: 566df90a73a6
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What the approximations cost
#
# The paper estimates the signal's variance $\theta$ with a *long-time* likelihood, which makes two
# approximations. It takes the Fourier modes to be independent. And, as we read the paper, it takes
# each mode's mean power from the spectrum of an endless record. How much error do these
# approximations add?
#
# We simulate short records of the paper's signal, and fit each record with three likelihoods. The
# first is the long-time one. The second, the *debiased* likelihood, gives each mode its true mean
# power in the finite record, but still takes the modes to be independent. The third is exact. These
# results go beyond the paper.

# %% tags=["parameters"]
snrs = [10, 100]  # signal-to-noise ratios C
durations = [1, 2, 5]  # observation times T of the short records
dt = 0.01  # time between samples
trials = 800  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "exact_estimation", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)  # fmt: skip

# %% tags=["hide-input"]
# The three likelihoods, as options of the library's simulation.
LIKELIHOODS = {
    "long-time": {"spectrum": "sampled"},  # Eqs. (2.13) and (2.36)
    "debiased": {"spectrum": "expected"},  # the same, with the spectrum of Eq. (2.12)
    "exact": {"likelihood": "exact"},  # (Exact estimation 1) and (Exact counting 4)
}
READOUTS = ("homodyne", "counting")
REPLICATIONS = 1000  # of each bootstrap, which is enough to draw a bar


def compare_likelihoods(e, readout, trials, seed):
    """A row for each likelihood. Its cost is its MSE divided by the exact one's."""
    # With one seed, the direct engine draws the same records for all three.
    runs = {}
    for name, options in LIKELIHOODS.items():
        runs[name] = ns.monte_carlo(
            e, readout, trials, seed, engine="direct", **options
        )
    bootstrap = ns.Bootstrap(runs.values(), REPLICATIONS, seed=seed)

    rows = []
    for name, run in runs.items():
        row = {"readout": readout, "likelihood": name}
        row["mse"] = run.mse  # Eq. (3.5)
        row["cost"] = run.mse / runs["exact"].mse
        row["cost_low"], row["cost_high"] = bootstrap.error_ratio(run, runs["exact"])
        row["bias"] = run.bias  # Eq. (3.6)
        row["bias_error"] = run.estimates.std() / np.sqrt(trials)
        rows.append(row)
    return rows


# %% tags=["hide-input"]
# Compare them for both readouts, at each C and T.
settings = dict(dt=dt, trials=trials, seed=seed)

rows = []
for snr in snrs:
    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, dt)
        for readout in READOUTS:
            too_few = readout == "counting" and book.too_few_photons(e, trials)
            for row in compare_likelihoods(e, readout, trials, seed):
                row["too_few_photons"] = too_few
                rows.append({"snr": snr, "duration": duration} | row)

table = book.publish("exact_estimation", rows, **settings)

# %% tags=["remove-input"]
# Say the answer.
trusted = table[~table.too_few_photons]
long_time = trusted[trusted.likelihood == "long-time"]
debiased = trusted[trusted.likelihood == "debiased"]


def costs_at(rows, duration):
    return book.span(rows.cost[rows.duration == duration], 2)


text = f"""**In a record of length $T$ = {number(durations[0], None)}, the long-time likelihood
gives {costs_at(long_time, durations[0])} times the mean-square error (MSE) of the exact one,** for
the signal-to-noise ratio $C$ = {book.span(snrs, None)}. The debiased likelihood gives
{costs_at(debiased, durations[0])} times the MSE of the exact one."""
if len(durations) > 1:
    text += f""" At $T$ = {number(durations[-1], None)} these factors are
    {costs_at(long_time, durations[-1])} for the long-time likelihood, and
    {costs_at(debiased, durations[-1])} for the debiased one."""
say(text)

points = table[(table.readout == "counting") & (table.likelihood == "exact")]
if left_out := points.too_few_photons.sum():
    say(
        f"""
        **At {left_out} of the {len(points)} points hardly any trial caught a photon.** There the
        numbers above and the figure leave counting out, and show homodyne detection alone. Those
        points need more `trials`.
        """
    )

# %% tags=["hide-input", "drawing"]
# Draw the cost of each approximate likelihood, with a panel for each C.
styles = {"long-time": {}, "debiased": {"mfc": "white", "linestyle": ":"}}
down = (len(snrs) + 1) // 2
across = min(len(snrs), 2)
figure, panels = book.panels(down, across, 0.7 + 2.6 * down, sharey=True)

for panel, snr in zip(panels, snrs, strict=False):
    panel.axhline(1, color="0.7", linewidth=0.7)
    for readout in READOUTS:
        own = trusted[(trusted.snr == snr) & (trusted.readout == readout)]
        if not len(own):
            continue
        for name, look in styles.items():
            curve = own[own.likelihood == name]
            ends = np.transpose([curve.cost_low, curve.cost_high])
            style = book.colour(readout, points=True) | look
            style["label"] = f"{readout}, {name}"
            book.points(panel, curve.duration, curve.cost, ends, **style)
    title = f"{panel.get_title('left')} $C$ = {snr:g}"
    panel.set(title=title, xscale="log", xlabel="$T$", ylabel="MSE / exact")
for unused in panels[len(snrs) :]:
    unused.remove()

caption = f"""The MSE that each approximate likelihood gives, divided by the MSE that the exact one
gives on the same {trials:,} simulated records. Above 1 the approximation adds error. Bars are 95%
intervals."""
alt = "The ratio of mean-square errors against observation time, for two approximate likelihoods."
book.legend(figure, columns=2)
book.show(figure, "likelihoods", caption, alt)

# %% [markdown]
# ## Which spectrum?
#
# <a id="fig-likelihoods-1"></a><a id="fig-likelihoods-2"></a>The paper's likelihoods contain the
# signal's spectrum $S_X$. The paper describes that spectrum in three ways, which differ for a
# finite record of samples, and it does not say which one it fits.
#
# - **Continuous.** The paper gives the formula [(3.1)](#eq-ou), which is for a signal that is
#   watched continuously. Sampling moves power from high frequencies into the modes that we see, and
#   this formula lacks that power. The lack matters in [long records](#Long-records).
# - **Sampled.** The paper also writes the spectrum as a sum of the covariance over time lags. If
#   the lags run without end in both directions, that sum is
#   [(Maximum likelihood 1)](#eq-sampled-spectrum). This is our reading, and the figure's
#   *long-time* likelihood uses it. It allows for the sampling, but it ignores the record's ends,
#   which matter in [short records](#Short-records).
# - **Debiased.** The paper defines the spectrum as the mean of the periodogram, which is the power
#   in each mode. For a finite record that mean is [(2.12)](#eq-expected-spectrum), which allows for
#   both the sampling and the ends ([Sykulski et al., 2019](#cite-sykulski2016)). The paper may have
#   meant this spectrum. So where it does better, it improves on our reading, and perhaps not on the
#   paper.
#
# With any of the three, the likelihood takes the modes to be independent. The *exact* likelihoods
# do not. They are [(Exact estimation 1)](#eq-exact-homodyne) below for homodyne detection, and
# [(Exact counting 4)](#eq-exact-counts) for counting.
#
# ## Short records
#
# A Fourier transform in effect joins the record's end to its beginning. The signal's first and last
# values differ, so the joined record has a jump. This jump *leaks* power out of the lowest modes
# and into the high ones, and the long-time likelihood does not allow for it.
#
# So in the lowest modes the fit finds less power than it expects, which pulls the estimate down. In
# the high modes it finds more, which pulls the estimate up. For a weak signal only the low modes
# stand above the noise, so the downward pull wins. For a strong signal the high modes matter too,
# and the upward pull can win. Debiasing removes both pulls.
#
# There is a third source of bias. An estimate of a variance
# [cannot go below zero](#chapters/maximum_likelihood/beating-the-bound), and that can raise its
# mean, even with the exact likelihood. Where the downward pull wins, it partly cancels this rise.
# Debiasing removes the pull and leaves the rise, so it can then make the bias *larger*.

# %% tags=["remove-input"]
# Show the bias in the shortest record.
say(
    rf"""
    The table gives the bias of each likelihood at $T$ = {number(durations[0], None)}, with its
    standard error. The bias is the mean estimate less the true variance, which is $\theta = 1$.
    """
)
shortest = table[table.duration == durations[0]]
rows = []
for snr in snrs:
    for readout in READOUTS:
        cells = [number(snr, None), readout]
        for row in shortest[(shortest.snr == snr) & (shortest.readout == readout)]:
            if row.too_few_photons:
                cells.append("too few photons")
            else:
                cells.append(book.measured(row.bias, row.bias_error))
        rows.append(cells)
book.table(["$C$", "Readout", "Long-time", "Debiased", "Exact"], rows)

# %% [markdown]
# Is debiasing enough, then? The leaked power in all the modes is set mostly by one random number,
# the size of the jump. The debiased likelihood still treats each mode as independent evidence, so
# it trusts the leaked power too much. That matters once the leak stands above the noise in many
# modes, which takes a strong signal.
#
# With only a few bright modes, the exact likelihood need not give the smallest error. Maximum
# likelihood is sure to be best only in the limit of much data, so a ratio below 1 is no
# contradiction.
#
# To find where debiasing stops being enough, we take an example of the book's own: a homodyne
# record of two decay times, with ever stronger signals.

# %%
rows = []
for snr in (1, 100, 1000, 5000):
    e = ns.Experiment.from_snr(snr, duration=2, dt=0.005)
    for row in compare_likelihoods(e, "homodyne", trials, seed):
        rows.append({"snr": snr, "duration": e.duration, "dt": e.dt} | row)

strong = book.publish("exact_estimation_strong", rows, trials=trials, seed=seed)

# %% tags=["remove-input"]
# Say where debiasing is not enough.
strong_debiased = strong[strong.likelihood == "debiased"]
far_worse = strong_debiased[strong_debiased.cost_low > 1.5]
if len(far_worse):
    say(
        f"""
        **In this example debiasing is not enough at $C$ = {book.listed(far_worse.snr)}.** There it
        clearly gives more than 1.5 times the MSE of the exact likelihood.
        """
    )
else:
    say(
        """
        These trials find no $C$ at which debiasing clearly gives more than 1.5 times the MSE of the
        exact likelihood.
        """
    )

rows = []
for row in strong_debiased:
    interval = book.span([row.cost_low, row.cost_high], 2)
    rows.append([number(row.snr, None), number(row.cost, 2), interval])
book.table(["$C$", "Debiased MSE / exact MSE", "95% interval"], rows)

# %% [markdown]
# ## Long records
#
# Samples cannot show a frequency above the Nyquist frequency, $\pi/\delta t$. The signal's power at
# higher frequencies is not lost, but appears in the modes that we do see. This is called
# *aliasing*. The continuous spectrum leaves the aliased power out, so a fit of that spectrum
# explains the extra power by too large a variance. We call this the *lasting bias*, since it does
# not shrink as the record grows.
#
# The MSE is then $1/J+\text{bias}^2$, where $J$ is the Fisher information. The first term falls as
# $1/T$, so in a long enough record the bias is most of the error. We see this in the estimator's
# *efficiency*, which is the Cramér–Rao bound $1/J$ divided by the MSE. When the two terms are
# equal, the efficiency has fallen to a half.
#
# This section follows `snrs` and `dt`, but it has its own, much longer, times.

# %% tags=["hide-input"]
# The efficiency of a fit of each spectrum, for the strongest signal.
long_records = []
for duration in np.geomspace(1e1, 1e7, 7):
    long_records.append(ns.Experiment.from_snr(snrs[-1], duration, dt))

rows = []
for readout in READOUTS:
    for spectrum in ("sampled", "continuous"):
        runs = ns.sweep(long_records, readout, trials, seed, spectrum=spectrum)
        bootstrap = ns.Bootstrap(runs, REPLICATIONS, seed=seed)
        for e, run in zip(long_records, runs, strict=True):
            interval = bootstrap.interval(run, "efficiency")
            too_few = readout == "counting" and book.too_few_photons(e, trials)
            row = {"snr": snrs[-1], "duration": e.duration, "readout": readout}
            row["spectrum"] = spectrum
            row["estimator_efficiency"] = run.efficiency  # the bound over the MSE
            row["estimator_efficiency_low"] = interval.low
            row["estimator_efficiency_high"] = interval.high
            row["too_few_photons"] = too_few
            rows.append(row)

aliasing = book.publish("exact_estimation_aliasing", rows, **settings)

# %% tags=["hide-input", "drawing"]
# Draw those efficiencies.
styles = {"sampled": {}, "continuous": {"linestyle": "--", "marker": "x"}}
shown = aliasing[~aliasing.too_few_photons]

figure, (panel,) = book.panels(1, 1, height=3.2)
for readout in READOUTS:
    for spectrum, look in styles.items():
        curve = shown[(shown.readout == readout) & (shown.spectrum == spectrum)]
        ends = [curve.estimator_efficiency_low, curve.estimator_efficiency_high]
        style = book.colour(readout, points=True) | look
        style["label"] = f"{readout}, {spectrum}"
        efficiency = curve.estimator_efficiency
        book.points(panel, curve.duration, efficiency, np.transpose(ends), **style)
panel.set(xscale="log", xlabel="$T$", ylabel="estimator's efficiency", ylim=(0, None))

caption = rf"""The efficiency of a fit of the sampled spectrum, and of a fit of the continuous one,
at $C$ = {number(snrs[-1], None)} and $\delta t$ = {number(dt, None)}. The two part where the
lasting bias begins to matter. Bars are 95% intervals."""
if np.any(shown.estimator_efficiency_low > 1.1):
    caption += """ An efficiency can exceed 1 because the estimate
    [cannot go below zero](#chapters/maximum_likelihood/beating-the-bound)."""
if aliasing.too_few_photons.any():
    longest = aliasing.duration[aliasing.too_few_photons].max()
    caption += f""" Counting is left out up to $T$ = {number(longest, None)}, where hardly any trial
    caught a photon."""
alt = "The estimator's efficiency against observation time, for both spectra and both readouts."
book.legend(figure, columns=2)
book.show(figure, "aliasing", caption, alt)

# %% [markdown]
# To measure the lasting bias, we simulate a record so long that little other error is left. The
# bound $1/J$ is proportional to $1/T$, so we can then work out the time at which it equals the
# squared bias. Beyond that time, the lasting bias is the larger part of the error.

# %%
ENDLESS = 1e11  # decay times

rows = []
for readout in READOUTS:
    for snr in snrs:
        e = ns.Experiment.from_snr(snr, ENDLESS, dt)
        run = ns.monte_carlo(e, readout, trials, seed, spectrum="continuous")
        row = {"snr": snr, "duration": e.duration, "readout": readout}
        row["bias"] = run.bias
        row["bias_error"] = np.sqrt(run.bound / trials)
        row["halving_time"] = None
        # An imprecise estimate often stops at zero, and that is another kind of bias.
        precise = run.bound < 0.01
        if precise and abs(run.bias) > 10 * row["bias_error"]:
            row["halving_time"] = e.duration * run.bound / run.bias**2
        rows.append(row)

lasting = book.publish("exact_estimation_lasting_bias", rows, **settings)

# %% tags=["remove-input"]
# Show the lasting bias.
rows = []
for row in lasting:
    if row.halving_time is None:
        found = ["too small to measure", "unknown"]
    else:
        found = [percent(row.bias), number(row.halving_time, 2)]
    rows.append([number(row.snr, None), row.readout, *found])
book.table(
    ["$C$", "Readout", "Lasting bias", "$T$ at which bias² equals $1/J$"], rows
)

# %% [markdown]
# Aliasing arises because our model takes [each sample at an instant](#docs/limits/the-model). A
# laboratory usually filters the signal before sampling it, and then little power is aliased. Such
# a filter also changes the spectrum near its edge, so
# [fit only a band](#chapters/fitting/hum-drift-and-filters) of frequencies well below that edge.
#
# ## The exact homodyne likelihood
#
# A homodyne record $y$ is Gaussian, with a covariance matrix $\Sigma$. So its exact likelihood is
# $-2\ln P = \ln\det\Sigma+y^\top\Sigma^{-1}y$, up to a constant. The only difficulty is that
# $\Sigma$ has $M\times M$ entries for $M$ samples, so that its inverse takes of order $M^3$ steps.
#
# A Fourier transform turns the record into its cosine and sine amplitudes, and makes the matrix
# nearly diagonal. By [(How long 1)](#eq-rank-two), the cosine amplitudes $y_\text{cos}$ have the
# covariance $\Sigma_0-\theta\alpha\alpha^\top$. Here $\Sigma_0$ is diagonal, with the entries
# $\theta d_m+1/(4\mathcal N\delta t)$, which are the signal plus the shot noise. The vector
# $\alpha$ describes the effect of the record's ends.
#
# The term $-\theta\alpha\alpha^\top$ has rank one, so it changes the determinant and the inverse in
# simple ways. By [(How long 4)](#eq-determinant-lemma), it multiplies the determinant by
# $p_- = 1-\theta\,\alpha^\top\Sigma_0^{-1}\alpha$. It adds
# $(\theta/p_-)\,\Sigma_0^{-1}\alpha\alpha^\top\Sigma_0^{-1}$ to the inverse. This is the
# Sherman–Morrison formula, which you can check by multiplying the matrix by its inverse. So the
# cosines' part of $-2\ln P$ is
#
# <a id="eq-exact-homodyne"></a>
# $$
# \begin{aligned}
# &\ln\det\Sigma_0 + y_\text{cos}^\top\Sigma_0^{-1}y_\text{cos} \\
# &+ \ln p_- + \frac{\theta}{p_-}\big(\alpha^\top\Sigma_0^{-1}y_\text{cos}\big)^2 .
# \end{aligned}
# \tag{Exact estimation 1}
# $$
#
# The sines' part has the same form, with three changes. The vector $\beta$ replaces $\alpha$, the
# factor $p_+ = 1+\theta\,\beta^\top\Sigma_0^{-1}\beta$ replaces $p_-$, and the last term has a
# minus sign.
#
# The first line, summed over cosines and sines, is the paper's long-time likelihood
# [(2.13)](#eq-whittle), which is known as Whittle's. So the exact likelihood is Whittle's plus a
# correction for the record's ends. Like Whittle's, it takes only of order $M$ steps after the
# transform. The library evaluates it as `ns.log_likelihood(e, "homodyne", record, "exact")`.
#
# ## Exercises
#
# **1.** Estimate the lasting bias of counting for a weak signal.
#
# <details>
# <summary>Solution</summary>
#
# For a weak signal, the estimate is the total count divided by the count that the fitted spectrum
# predicts for $\theta = 1$. The sampled data hold all the signal's power. The continuous spectrum
# predicts only the power between $-\pi/\delta t$ and $\pi/\delta t$. Its tails fall as
# $2/\omega^2$, so it leaves out the fraction
# $2\int_{\pi/\delta t}^\infty(2/\omega^2)\,d\omega/2\pi = 2\delta t/\pi^2$. The estimate is too
# high by that fraction, which is 0.2% for $\delta t = 0.01$.
#
# </details>
#
# **2.** The *score* is the slope of the log-likelihood against $\theta$. Show that the score of the
# debiased likelihood has mean zero at the true $\theta$, although the modes are not really
# independent. Why is the estimate still biased?
#
# <details>
# <summary>Solution</summary>
#
# The score is a weighted sum over the modes. Each term is the mode's power, or its count, minus the
# mean that the model gives it. The debiased model has the true means, so each term averages to zero
# at the true $\theta$. Correlations between the modes change only how much the sum scatters.
#
# But the estimate is a nonlinear function of the data, above all because it stops at zero. So a
# score with mean zero does not make the estimate unbiased. Its bias fades only as its error becomes
# small beside $\theta$.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`exact_estimation`** has a row for each `snr`, `duration`, `readout` and `likelihood`. The
# signal is the paper's, and its true variance is 1.
#
# - `likelihood`: the one that is fitted, which is `long-time`, `debiased` or `exact`.
# - `mse`: the mean-square error of the estimated variance.
# - `cost`, `cost_low`, `cost_high`: that MSE divided by the exact likelihood's on the same records,
#   and the ends of this ratio's 95% bootstrap interval.
# - `bias`, `bias_error`: the mean estimate less the true variance, and its standard error.
# - `too_few_photons`: true in a counting row if hardly any trial caught a photon. Do not trust that
#   row.
#
# **`exact_estimation_strong`** is the book's own example of ever stronger signals.
#
# - `likelihood`, `mse`, `cost`, `cost_low`, `cost_high`, `bias`, `bias_error`: as above.
#
# **`exact_estimation_aliasing`** has a row for each long `duration`, `readout` and `spectrum`.
#
# - `spectrum`: the one that is fitted, which is `sampled` or `continuous`.
# - `estimator_efficiency`, `estimator_efficiency_low`, `estimator_efficiency_high`: the long-time
#   Cramér–Rao bound divided by the MSE, and the ends of this ratio's 95% bootstrap interval.
# - `too_few_photons`: as above.
#
# **`exact_estimation_lasting_bias`** has a row for each `readout` and `snr`. It is for a fit of the
# continuous spectrum to a very long record.
#
# - `bias`, `bias_error`: the bias, and the standard error that the Cramér–Rao bound predicts.
# - `halving_time`: the duration at which that bound equals the squared bias. It is empty if these
#   trials cannot measure the lasting bias.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-ou"></a>
# $$
# \begin{gathered}
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|},\\
# S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# \end{gathered}
# \tag{3.1}
# $$
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y + \frac{|\tilde Y_m|^2}{S_Y}\Big].
# \tag{2.13†}
# $$
#
# <a id="eq-sampled-spectrum"></a>
# $$
# S_X(\omega_m) \;\to\; \sum_{j=-\infty}^{\infty} S_X\Big(\omega_m+\frac{2\pi j}{\delta t}\Big).
# \tag{Maximum likelihood 1}
# $$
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
# <a id="eq-rank-two"></a>
# $$
# \begin{aligned}
# F_\text{cos} &= \operatorname{diag}(d) - \alpha\alpha^\top,\\
# F_\text{sin} &= \operatorname{diag}(d) + \beta\beta^\top .
# \end{aligned}
# \tag{How long 1}
# $$
#
# <a id="eq-determinant-lemma"></a>
# $$
# \det\big[\operatorname{diag}(a)\pm\beta\beta^\top\big] =
# \Big(1\pm\sum_m\frac{\beta_m^2}{a_m}\Big)\prod_ma_m .
# \tag{How long 4}
# $$
#
# <a id="eq-exact-counts"></a>
# $$
# P(n) = \frac{P_\text{long}(n)}{\sqrt{p_-p_+}}\;
# \mathbb E_{u,w}\prod_m
# \frac{\operatorname{Lag}_{n_m}^{(k_m-1)}(a_m)}{\operatorname{Lag}_{n_m}^{(k_m-1)}(0)},
# \tag{Exact counting 4}
# $$
#
# ### References
#
# - <a id="cite-sykulski2016"></a>Sykulski, Olhede, Guillaumin, Lilly and Early
#   (2019). *The debiased Whittle likelihood*. Biometrika **106**, 251.
#   [arXiv:1605.06718](https://arxiv.org/abs/1605.06718).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/maximum_likelihood/beating-the-bound",
    "docs/limits/the-model",
    "chapters/fitting/hum-drift-and-filters",
)
