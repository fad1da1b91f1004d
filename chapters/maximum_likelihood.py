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
# # Maximum likelihood
#
# Fisher information promises an error of $1/J$, but only in the limit of much data. A real estimator
# may do far worse, or, if it is biased, even better. So the paper simulates many experiments,
# estimates $\theta$ from each, and measures the errors. This chapter remakes its second figure. The
# paper does not state its grid or its numbers of trials, so these are our own.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [10, 32, 100, 320, 1e3, 3.2e3, 1e4,
             3.2e4, 1e5, 3.2e5, 1e6, 3.2e6, 1e7]  # observation times T  # fmt: skip
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments at each point
seed = 0  # seed of the random numbers
scheduler = None  # address of a Dask scheduler, to run on a cluster
checkpoint = None  # folder that keeps finished points, to resume a long run

# %% tags=["hide-input"]
import numpy as np
from scipy import stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed, scheduler, checkpoint = book.check(
    "maximum_likelihood",
    snrs=snrs,
    durations=durations,
    dt=dt,
    trials=trials,
    seed=seed,
    scheduler=scheduler,
    checkpoint=checkpoint,
)

# %% [markdown]
# ## The estimator
#
# The estimate $\check\theta$ is the value of $\theta\ge0$ that maximises the long-time likelihood:
# {eq}`whittle` for homodyne detection, and the product of {eq}`bose-einstein` for counting. The data,
# though, are simulated with all their finite-time correlations. We measure
#
# $$
# \text{MSE} = \mathbb E\big[(\check\theta-\theta)^2\big], \qquad
# \text{bias} = \mathbb E[\check\theta]-\theta, \qquad
# \text{efficiency} = \frac{1/J_\text{long}}{\text{MSE}} .
# $$
#
# The paper's recipe is to simulate a record, transform it, and maximise. We call that the *direct*
# engine. Its cost grows with $T$, and a weak signal needs records of a billion samples. The *banded*
# engine draws only what the likelihood needs: the total energy or count in each of a few dozen bands
# of neighbouring modes. It [keeps the correlations](../docs/methods.md#the-banded-engine), and
# costs the same at any $T$. We run it everywhere, and the direct engine where records are short.

# %%
readouts = ("homodyne", "counting")
experiments = [ns.Experiment.from_snr(c, t, dt) for c in snrs for t in durations]
short = [e for e in experiments if e.samples <= 5000]

with book.cluster(scheduler) as executor:
    options = {"seed": seed, "executor": executor, "checkpoint": checkpoint}
    banded = {
        r: ns.sweep(experiments, r, trials, engine="banded", **options)
        for r in readouts
    }
    direct = {
        r: ns.sweep(short, r, trials, engine="direct", **options) for r in readouts
    }

resamples = ns.Bootstrap(
    [x for r in readouts for x in banded[r] + direct[r]], seed=seed
)


# %% tags=["hide-input"]
def series(runs, c):
    return [run for run in runs if run.experiment.snr == c]


def draw(panel, runs, statistic, **style):
    values = [getattr(run, statistic) for run in runs]
    intervals = [resamples.interval(run, statistic) for run in runs]
    book.points(
        panel, [run.experiment.duration for run in runs], values, intervals, **style
    )


figure, (a, b, share, d, e, f) = book.panels(2, 3, height=5.6)
for i, c in enumerate(snrs):
    name, style = (
        f"C = {c:g}",
        book.colour(i, points=True) | {"label": f"$C$ = {c:g}"},
    )
    ring = {
        "color": "black",
        "marker": "o",
        "mfc": "none",
        "ms": 8,
        "mew": 0.8,
        "linestyle": "",
    }
    hue = {"color": style["color"]}
    homodyne, counting = (series(banded[r], c) for r in readouts)
    for readout, runs, error, efficiency in zip(
        readouts, (homodyne, counting), (a, d), (b, e), strict=True
    ):
        draw(error, runs, "mse", **style)
        error.plot(durations, [run.bound for run in runs], **book.limit(i, name))
        draw(efficiency, runs, "efficiency", **style)
        if checks := series(direct[readout], c):
            draw(error, checks, "mse", **ring | hue, label=f"_direct engine, {name}")
            draw(
                efficiency,
                checks,
                "efficiency",
                **ring | hue,
                label=f"_direct engine, {name}",
            )
        error.set_ylabel(f"{readout} MSE")
        efficiency.set_ylabel(f"{readout} efficiency")
    draw(share, homodyne, "bias_share", **style)
    pairs = list(zip(homodyne, counting, strict=True))
    intervals = [resamples.error_ratio(*pair) for pair in pairs]
    book.points(f, durations, [h.mse / n.mse for h, n in pairs], intervals, **style)
    f.plot(durations, [h.bound / n.bound for h, n in pairs], **book.limit(i, name))
for panel in figure.axes:
    panel.set(xscale="log", yscale="log", xlabel="$T$")
for panel in (b, e):
    panel.axhline(1, color="0.7", linewidth=0.7, zorder=0)
share.axhspan(0.1 / trials, 1.96**2 / trials, color="0.92", zorder=0)
share.set(ylabel="homodyne bias$^2$ / MSE", ylim=(0.1 / trials, 1))
f.set_ylabel("MSE: homodyne / counting")
book.legend(figure, columns=5, extra={"direct engine": ring} if short else {})
book.show(
    figure,
    "maximum_likelihood",
    f"""The paper's second figure, from {trials:,} trials a point. Homodyne: (a) mean-square error, (b) efficiency,
    (c) the share of the error that is bias. Counting: (d) mean-square error, (e) efficiency. (f) The ratio
    of the two errors. Dashed lines are the long-time Cramér–Rao bounds and their ratio. Bars are 95% BCa
    bootstrap intervals from 10,000 replications. In the grey part of (c), the bias is too small to detect.""",
    alt="Six log-log panels of mean-square error, efficiency, bias and error ratio against observation time, with error bars and dashed bounds.",
)


# %% tags=["remove-input"]
def standard_error(run):
    return stats.sem((run.estimates - 1) ** 2)


final = [
    run.efficiency
    for r in readouts
    for run in banded[r][len(durations) - 1 :: len(durations)]
]
weak = list(zip(*(series(banded[r], snrs[0]) for r in readouts), strict=True))
gains = [h.mse / n.mse for h, n in weak]
scores = [
    abs(run.mse - twin.mse)
    / (np.hypot(standard_error(run), standard_error(twin)) or 1)
    for r in readouts
    for run in direct[r]
    for twin in [banded[r][experiments.index(run.experiment)]]
]
say(
    f"""
    **Errors against bounds.** At the longest time, $T$ = {number(durations[-1], None)}, the efficiencies
    lie between {percent(min(final), 3)} and {percent(max(final), 3)}. For Gaussian errors, this many trials
    give each a standard error of {percent(np.sqrt(2 / trials))}.
    """,
    f"""
    **Counting against homodyne.** At $C$ = {number(snrs[0], None)} the homodyne error is between
    {number(min(gains))} and {number(max(gains))} times the counting error, where the long-time bounds
    predict {number(weak[0][0].bound / weak[0][1].bound)}.
    {"The advantage is real at every time tried." if min(gains) > 1 else "Counting does not win at every time tried."}
    """,
    f"""
    **One engine against the other.** At the {len(scores)} points where both ran, their errors differ by at
    most {max(scores):.1f} standard errors, {"as chance allows" if max(scores) < 4 else "**more than chance should allow**"}.
    """
    if scores
    else "No record on this grid is short enough for the direct engine.",
)

# %% [markdown]
# ## How can an efficiency exceed 100%?
#
# The Cramér–Rao bound holds for unbiased estimators. When $\theta^2J\ll1$, an unbiased estimate would
# have to scatter widely, and would be negative almost half the time. Maximum likelihood knows that a
# variance cannot be negative, and returns zero. Each such trial moves *closer* to the truth. The error
# falls, and the price is a bias.
#
# A toy model makes this quantitative. Take a Gaussian estimate of mean $\theta$ and variance $1/J$, and
# replace its negative values by zero. With $z = \theta\sqrt J$, and $\phi$ and $\Phi$ the normal density
# and distribution function,
#
# $$
# \frac1{\text{efficiency}} = \Phi(z) - z\phi(z) + z^2\Phi(-z).
# $$ (clipped)
#
# The efficiency tends to 1 for large $z$, and to 2 for small $z$, where half the trials cost nothing.

# %% tags=["hide-input"]
best = max(banded["homodyne"], key=lambda run: run.efficiency)
at_zero = np.mean(best.estimates == 0)
figure, (left, right) = book.panels(1, 2, height=3.2)
levels = np.linspace(0.001, 0.995, 300)
spread = np.sqrt(best.bound)
left.plot(
    1 + spread * stats.norm.ppf(levels), levels, "k:", label="_unbiased Gaussian"
)
left.plot(
    np.quantile(best.estimates, levels),
    levels,
    color="black",
    label="_maximum likelihood",
)
left.legend(
    left.lines,
    ["unbiased Gaussian", "simulated"],
    loc="lower right",
    handlelength=1.2,
)
left.set(xlabel=r"estimate of $\theta$", ylabel="fraction of trials below")
for i, c in enumerate(snrs):
    runs = series(banded["homodyne"], c)
    x, y = [1 / run.bound for run in runs], [run.efficiency for run in runs]
    right.semilogx(x, y, **book.colour(i, points=True), label=f"$C$ = {c:g}")
z = np.sqrt(np.geomspace(*right.get_xlim(), 200))
toy = 1 / (stats.norm.cdf(z) - z * stats.norm.pdf(z) + z**2 * stats.norm.sf(z))
right.plot(z**2, toy, color="0.8", linewidth=4, zorder=0, label="toy model")
right.set(
    xlabel=r"information $\theta^2 J^\mathrm{hom}_\mathrm{long}$",
    ylabel="homodyne efficiency",
)
right.legend(loc="upper right", labelspacing=0.2)
book.show(
    figure,
    "clipping",
    f"""(a) The distribution of homodyne estimates at the most efficient point, $C$ =
    {number(best.experiment.snr, None)} and $T$ = {number(best.experiment.duration, None)}. The step at zero
    replaces the negative estimates. (b) Every homodyne efficiency against the information, with the toy model.""",
    alt="A cumulative distribution of estimates beside a Gaussian one, and efficiencies against information with the toy model's curve.",
)

# %% tags=["remove-input"]
beaten = resamples.interval(best, "efficiency").low > 1
say(
    f"""
    The highest homodyne efficiency on the grid is {percent(best.efficiency, 3)},
    {"which beats the bound" if beaten else "which does not clearly beat the bound"}. There,
    {percent(at_zero)} of the estimates are exactly zero, and bias makes up {percent(best.bias_share)}
    of the error.
    """
)

# %% [markdown]
# The toy model needs many modes, to make the estimate Gaussian. In the shortest records a few modes
# decide, the estimate has a long upper tail, and the efficiency drops below the curve. Note too what
# beating the bound is worth: it happens only where the error is as large as $\theta$ itself.
#
# ## Exercises
#
# **1.** At low $C$ the counting estimate is also often zero. Why does its efficiency stay near 100%?
#
# :::{admonition} Solution
# :class: dropdown
# For rare photons the estimate is $n/(\mathcal NT)$, where the total $n$ is Poisson with mean
# $\mathcal N\theta T$. It is zero when no photon arrives, but it is never negative, so nothing is
# clipped. It is unbiased, and its variance $\theta/(\mathcal NT)$ equals the bound.
# :::
#
# **2.** How long does each readout need to measure $\theta$ to 10% at $C = 0.01$?
#
# :::{admonition} Solution
# :class: dropdown
# Set $\theta^2J = 100$. By {eq}`j-hom-long` and {eq}`j-count-long`, homodyne detection needs
# $T\approx800/C^2 = 8\times10^6$ and counting $T\approx800/C = 8\times10^4$. Find both in panels (a) and
# (d), where the error crosses $0.01$.
# :::
