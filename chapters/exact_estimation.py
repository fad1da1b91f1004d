# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: df6bacb6ebcd
#       format: 1
#       notes: ebfffcefd77a
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What the approximations cost
#
# The paper estimates $\theta$ with a long-time likelihood, which makes two approximations. It takes the Fourier modes to be independent. And it takes
# the brightness of each mode from a spectrum, which may not be quite right for the actual record. With an exact likelihood to compare against, we can ask what each
# approximation costs, first in very short records and then in very long ones. These results go beyond
# the paper.

# %% tags=["parameters"]
snrs = [10, 100]  # signal-to-noise ratios C
durations = [1, 2, 4, 8]  # observation times T of the short records
dt = 0.01  # time between samples
trials = 1200  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "exact_estimation",
    snrs=snrs,
    durations=durations,
    dt=dt,
    trials=trials,
    seed=seed,
)

# %% [markdown]
# ## The exact homodyne likelihood
#
# The last chapter found the exact likelihood for counting. For a homodyne record $y$ with the covariance $\Sigma$, it is the Gaussian $-2\ln P = \ln\det\Sigma+y^\top\Sigma^{-1}y$, up to a constant. The only difficulty is the size of the matrix.
#
# One Fourier transform takes the record
# to its cosine and sine amplitudes. By [(How long 1)](#eq-rank-two) the cosines $y_\text{cos}$ have the covariance
# $\Sigma_0-\theta\alpha\alpha^\top$, where $\Sigma_0$ is diagonal with entries $\theta d_m+1/(4\mathcal N\delta t)$. By [(How long 4)](#eq-determinant-lemma), the rank-one term multiplies the determinant by
# $p_- = 1-\theta\,\alpha^\top\Sigma_0^{-1}\alpha$. It adds $(\theta/p_-)\,\Sigma_0^{-1}\alpha\alpha^\top\Sigma_0^{-1}$ to the inverse, as multiplying out shows; that is the Sherman–Morrison formula.
# So the cosines add to $-2\ln P$ the terms
#
# <a id="eq-exact-homodyne"></a>
# $$
# \begin{aligned}
# &\ln\det\Sigma_0 + y_\text{cos}^\top\Sigma_0^{-1}y_\text{cos} \\
# &+ \ln p_- + \frac{\theta}{p_-}\big(\alpha^\top\Sigma_0^{-1}y_\text{cos}\big)^2 .
# \end{aligned}
# \tag{1}
# $$
#
# The first line is the long-time likelihood, Whittle's [(Theory 3)](#eq-whittle). The sines add the same, with $\beta$ for $\alpha$ and $p_+ = 1+\theta\,\beta^\top\Sigma_0^{-1}\beta$ for $p_-$, and
# with a minus sign before the last term. So the exact likelihood is Whittle's plus a correction for the
# record's ends, and it too takes of order $M$ steps after the transform.
#
# ## Short records
#
# We give the *same* simulated data to three estimators.
#
# - **Long-time** fits the sampled spectrum of an endless record. This is
#   [our reading](#chapters/maximum_likelihood/which-spectrum-to-fit) of the paper's estimator.
# - **Debiased** fits the true mean [(Errata 1)](#eq-expected-spectrum) of each mode ([Sykulski et al., 2019](#cite-sykulski2016)), but still
#   ignores correlations. The paper *defines* its spectrum as that mean, so this may be the paper's
#   estimator just as well. Where it does better, it improves on our reading, not on the paper.
# - **Exact** uses [(1)](#eq-exact-homodyne) for homodyne detection and [(Exact counting 2)](#eq-exact-counts) for counting.

# %%
methods = {
    "long-time": {},
    "debiased": {"spectrum": "expected"},
    "exact": {"likelihood": "exact"},
}
readouts = ("homodyne", "counting")
runs = {
    (c, readout, name): ns.sweep(
        [ns.Experiment.from_snr(c, t, dt) for t in durations],
        readout,
        trials,
        seed,
        engine="direct",
        **options,
    )
    for c in snrs
    for readout in readouts
    for name, options in methods.items()
}
resamples = ns.Bootstrap([run for row in runs.values() for run in row], seed=seed)

# %% tags=["hide-input"]
for index, c in enumerate(snrs, start=1):
    figure, panels = book.panels(2, 2, height=4.9)
    for column, readout in enumerate(readouts):
        error, bias = panels[column], panels[column + 2]
        for i, name in enumerate(methods):
            row, style = (
                runs[c, readout, name],
                book.colour(i, points=True) | {"label": name},
            )
            pairs = list(zip(row, runs[c, readout, "exact"], strict=True))
            intervals = [resamples.error_ratio(*pair) for pair in pairs]
            book.points(
                error,
                durations,
                [a.mse / b.mse for a, b in pairs],
                intervals,
                **style,
            )
            intervals = [resamples.interval(run, "bias") for run in row]
            book.points(
                bias, durations, [run.bias for run in row], intervals, **style
            )
        bias.axhline(0, color="0.7", linewidth=0.7, zorder=0)
        error.set(xscale="log", xlabel="$T$", ylabel=f"{readout} MSE / exact")
        bias.set(xscale="log", xlabel="$T$", ylabel=f"{readout} bias")
    book.legend(figure)
    book.show(
        figure,
        f"likelihoods_{index}",
        f"""Three likelihoods on the same {trials:,} records, at $C$ = {number(c, None)}. (a, b) The mean-square error over
        that of the exact likelihood. (c, d) The bias. Bars are 95% intervals.""",
        alt="Error ratio and bias against observation time for the long-time, debiased and exact likelihoods, for both readouts.",
    )

# %% [markdown]
# Where does the bias come from? The jump between a short record's ends leaks power out of the lowest modes and into the high
# ones. The long-time spectrum knows nothing of this. In the lowest modes the fit finds less power than it expects, which pulls the estimate
# down. In the high modes it finds more, which pulls the estimate up. For a weak signal only the low modes stand above the noise, so the first pull wins. For a strong one the high
# modes matter too, and the second can win. Debiasing removes both pulls.
#
# There is a third source of bias. An estimate of a variance [cannot go below zero](#chapters/maximum_likelihood/beating-the-bound),
# and that raises its mean, even with the exact likelihood. Where the downward pull wins, it partly cancels this rise. Removing the pull can then make the bias *larger*.

# %% tags=["remove-input"]
rows, moved = [], {"lowers": [], "raises": []}
for c in snrs:
    for readout in readouts:
        first = [runs[c, readout, name][0] for name in methods]
        cells = [
            f"{number(run.mse, 2)} ({run.bias:+.2f})".replace("-", "−")
            for run in first
        ]
        zeros = percent(np.mean(first[-1].estimates == 0))
        rows.append([number(c, None), readout, *cells, zeros])
        shift = first[1].estimates - first[0].estimates
        doubt = shift.std(ddof=1) / np.sqrt(trials)
        if abs(shift.mean()) > 3 * doubt:
            moved["raises" if shift.mean() > 0 else "lowers"].append(
                f"{readout} at $C$ = {number(c, None)}, by "
                + book.measured(abs(shift.mean()), doubt)
            )
say(
    f"Here is the mean-square error, with the bias in brackets, at $T$ = {number(durations[0], None)}. The last column is the share of exact estimates that are zero."
)
book.table(["$C$", "Readout", *map(str.capitalize, methods), "Zeros"], rows)


def costs(name, times):
    ratios = [
        run.mse / exact.mse
        for (c, readout, method), row in runs.items()
        if method == name
        for run, exact in zip(
            row[times], runs[c, readout, "exact"][times], strict=True
        )
    ]
    return f"between {number(min(ratios))} and {number(max(ratios))} times"


ahead = sum(
    resamples.error_ratio(*pair).high < 1
    for c in snrs
    for r in readouts
    for pair in zip(runs[c, r, "debiased"], runs[c, r, "exact"], strict=True)
)
shifts = f"Debiasing clearly lowers the mean estimate in {len(moved['lowers'])} of the {len(rows)} rows."
if moved["raises"]:
    shifts += f" It **raises** the mean for {'; and for '.join(moved['raises'])}."
say(
    shifts,
    f"""
    At $T$ = {number(durations[-1], None)}, the long-time likelihood has {costs("long-time", slice(-1, None))}
    the error of the exact one. Over the whole grid the debiased likelihood has
    {costs("debiased", slice(None))} that error, and it is clearly ahead at {ahead} of the
    {len(rows) * len(durations)} points.
    """,
)

# %% [markdown]
# Only the exact likelihood knows that the leaked power is mostly one random number, and not many independent
# pieces of evidence. Even so it need not give the smallest error: maximum likelihood is optimal only
# for long records, and in a short one it has a bias of its own.
#
# ## Long records
#
# Sampling folds the power above the Nyquist frequency, $\pi/\delta t$, back into the modes that we see. The [continuous spectrum](#chapters/maximum_likelihood/which-spectrum-to-fit) leaves that power out, so fitting it to sampled data gives a small
# bias that does not shrink with time. The mean-square error is then $1/J+\text{bias}^2$. The first term falls as $1/T$, so in the end the bias dominates. When the two terms are equal, the estimator's
# *efficiency*, the bound $1/J$ over its mean-square error, has fallen to a half.

# %%
times = np.geomspace(1e1, 1e7, 13)
aliasing = {
    (c, spectrum): ns.sweep(
        [ns.Experiment.from_snr(c, t, dt) for t in times],
        "counting",
        trials,
        seed,
        spectrum=spectrum,
    )
    for c in snrs
    for spectrum in ("sampled", "continuous")
}

# %% tags=["hide-input"]
resamples = ns.Bootstrap([run for row in aliasing.values() for run in row], seed=seed)
figure, (panel,) = book.panels(1, 1, height=3.3)
for (c, spectrum), row in aliasing.items():
    style = book.colour(snrs.index(c), points=True) | {
        "label": f"{spectrum}, $C$ = {c:g}"
    }
    style |= {"mfc": "white", "linestyle": ":"} if spectrum == "continuous" else {}
    intervals = [resamples.interval(run, "efficiency") for run in row]
    book.points(panel, times, [run.efficiency for run in row], intervals, **style)
panel.set(
    xscale="log", xlabel="$T$", ylabel="efficiency of the estimator", ylim=(0, None)
)
book.legend(figure)
book.show(
    figure,
    "aliasing",
    rf"""The efficiency of the counting estimator when the sampled or the continuous spectrum is fitted, at $\delta t$ =
    {number(dt, None)}. Bars are 95% intervals.""",
    alt="Counting efficiency against observation time, for fits of the sampled and of the continuous spectrum.",
)
rows = []
for c in snrs:
    far = ns.monte_carlo(
        ns.Experiment.from_snr(c, 1e11, dt),
        "counting",
        trials,
        seed,
        spectrum="continuous",
    )
    rows.append(
        [
            number(c, None),
            percent(far.bias, 3),
            number(far.bound * far.experiment.duration / far.bias**2, 2),
        ]
    )
book.table(["$C$", "Lasting bias", "$T$ at which the efficiency has halved"], rows)

# %% [markdown]
# ## Exercises
#
# **1.** Estimate the lasting bias of counting for a weak signal.
#
# <details>
# <summary>Solution</summary>
#
# The estimate is the total count over the count expected for $\theta = 1$. Sampled data hold all the
# power, but the continuous spectrum leaves out what lies beyond $\pm\pi/\delta t$. That is a fraction
# $2\int_{\pi/\delta t}^\infty(2/\omega^2)\,d\omega/2\pi = 2\delta t/\pi^2$, which is the bias: 0.2% for $\delta t = 0.01$.
#
# </details>
#
# **2.** Show that the score of the debiased likelihood has mean zero, although it is the wrong likelihood.
# Why is the estimate still biased?
#
# <details>
# <summary>Solution</summary>
#
# The score is a weighted sum of each mode's energy, or count, minus the model's mean for it. If those
# means are right, the score averages to zero at the true $\theta$, whatever the correlations. They affect
# only its scatter. But the estimate is a nonlinear function of the data, above all because it stops at
# zero. Its bias fades only as the error becomes small beside $\theta$.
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
# <a id="eq-expected-spectrum"></a>
# $$
# \mathbb E|\tilde X_m|^2 = \sum_{|k|<M}\Big(1-\frac{|k|}M\Big)\,c(k\delta t)\,e^{i\omega_mk\delta t}\,\delta t ,
# \tag{Errata 1}
# $$
#
# <a id="eq-exact-counts"></a>
# $$
# P(n) = \frac{P_\text{long}(n)}{\sqrt{p_-p_+}}\;
# \mathbb E_{u,w}\prod_m\frac{\operatorname{Lag}_{n_m}^{(k_m-1)}(a_m)}{\operatorname{Lag}_{n_m}^{(k_m-1)}(0)},
# \tag{Exact counting 2}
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
# \det\big[\operatorname{diag}(a)\pm\beta\beta^\top\big] = \Big(1\pm\sum_m\frac{\beta_m^2}{a_m}\Big)\prod_ma_m .
# \tag{How long 4}
# $$
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y(\omega_m) + \frac{|\tilde Y_m|^2}{S_Y(\omega_m)}\Big].
# \tag{Theory 3}
# $$
#
# ### References
#
# - <a id="cite-sykulski2016"></a>Sykulski, Olhede, Guillaumin, Lilly and Early (2019). *The debiased Whittle likelihood*. Biometrika **106**, 251. [arXiv:1605.06718](https://arxiv.org/abs/1605.06718).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/maximum_likelihood/which-spectrum-to-fit",
    "chapters/maximum_likelihood/beating-the-bound",
)
