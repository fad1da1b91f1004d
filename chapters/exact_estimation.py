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
# # What the approximations cost
#
# The paper estimates $\theta$ with long-time likelihoods. We now have exact ones to set beside them, and
# can ask what the approximation costs at short times. At very long times a different approximation
# bites: ignoring aliasing. These results go beyond the paper.

# %% tags=["parameters"]
snrs = [10, 100]  # signal-to-noise ratios C
durations = [1, 2, 5, 15]  # observation times T of the short records
dt = 0.01  # time between samples
trials = 2000  # simulated experiments at each point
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
# A Gaussian likelihood needs $\ln\det\Sigma$ and $y^\top\Sigma^{-1}y$. One Fourier transform takes the record
# to its cosine amplitudes $c$ and its sine amplitudes. By {eq}`rank-two` the cosines have covariance
# $V-\theta\alpha\alpha^\top$, where $V$ is diagonal with entries $\theta d_m+1/(4\mathcal N\delta t)$. A rank-one change is
# inverted by the Sherman–Morrison formula. With $p = 1-\theta\,\alpha^\top V^{-1}\alpha$, the cosines contribute
#
# $$
# -2\ln f = \underbrace{\ln\det V + c^\top V^{-1}c}_\text{Whittle}
# + \ln p + \frac{\theta}{p}\big(\alpha^\top V^{-1}c\big)^2 + \text{const}.
# $$ (exact-homodyne)
#
# The sines give the same with $\beta$ for $\alpha$, and the opposite sign in front of $\theta$ in the last two
# terms. So the exact likelihood is Whittle's plus a correction for each end effect, and costs hardly
# more.
#
# ## Short records
#
# We give the *same* simulated data to three estimators: the paper's long-time likelihood; the debiased
# one, which has the right mean {eq}`expected-spectrum` in each mode but still ignores correlations; and
# the exact one.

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

# %% tags=["remove-input"]
rows = []
for c in snrs:
    for readout in readouts:
        first = [runs[c, readout, name][0] for name in methods]
        cells = [
            f"{number(run.mse, 2)} ({run.bias:+.2f})".replace("-", "−")
            for run in first
        ]
        rows.append([number(c, None), readout, *cells])
say(
    f"Here is the mean-square error, with the bias in brackets, at $T$ = {number(durations[0], None)}."
)
book.table(["$C$", "Readout", *map(str.capitalize, methods)], rows)
debiased = [
    ours.mse / exact.mse
    for c in snrs
    for readout in readouts
    for ours, exact in zip(
        runs[c, readout, "debiased"], runs[c, readout, "exact"], strict=True
    )
]
costs = {
    key[:2]: row[-1].mse / runs[*key[:2], "exact"][-1].mse
    for key, row in runs.items()
    if key[2] == "long-time"
}
say(
    f"""
    At $T$ = {number(durations[-1], None)}, the long-time likelihood has between {number(min(costs.values()))} and
    {number(max(costs.values()))} times the error of the exact one. Over the whole grid, the debiased
    likelihood has between {number(min(debiased))} and {number(max(debiased))} times.
    """
)

# %% [markdown]
# Two things go wrong in the long-time form. It expects too little in the high modes, which receive
# light from the jump between the record's ends, and so it tends to overestimate $\theta$; debiasing
# mends that. It also takes that light for many independent pieces of evidence, when it is one; only the
# exact likelihood mends that. Both effects grow with $C$. But the exact likelihood need not give the
# smallest error. Maximum likelihood is optimal only for long records; in a short one it has a bias of
# its own, and the debiased estimator can come out ahead.
#
# ## Long records
#
# Fitting the [continuous spectrum](errata.ipynb) to sampled data leaves a small bias $b$ that does not
# shrink with time. The error is then $1/J+b^2$, and the efficiency is halved when $J = 1/b^2$.

# %%
times = np.geomspace(1e1, 1e8, 15)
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
panel.set(xscale="log", xlabel="$T$", ylabel="counting efficiency", ylim=(0, None))
book.legend(figure)
book.show(
    figure,
    "aliasing",
    rf"""The efficiency of counting when the sampled or the continuous spectrum is fitted, at $\delta t$ =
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
# :::{admonition} Solution
# :class: dropdown
# The estimate is the total count over the count expected for $\theta = 1$. Sampled data hold all the
# power, but the continuous spectrum leaves out what lies beyond $\pm\pi/\delta t$. That is a fraction
# $2\int_{\pi/\delta t}^\infty(2/\omega^2)\,d\omega/2\pi = 2\delta t/\pi^2$, which is the bias: 0.2% for $\delta t = 0.01$.
# :::
#
# **2.** Why is the debiased likelihood almost unbiased, although it is the wrong likelihood?
#
# :::{admonition} Solution
# :class: dropdown
# Its score is a weighted sum of each mode's energy, or count, minus the model's mean for it. If those
# means are right, the score averages to zero at the true $\theta$, whatever the correlations. They affect
# only its scatter. A little bias remains, because the estimate is a nonlinear function of the score.
# :::
