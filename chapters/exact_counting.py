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
# # The exact counting likelihood
#
# The paper brackets the information of spectral photon counting between two bounds, because it has no
# likelihood for a finite time. For the OU signal, the [rank-two structure](how_long.ipynb) reduces that
# likelihood to a double integral. With it we can see what lies between the bounds. These results go
# beyond the paper.

# %% tags=["parameters"]
snrs = [1, 10, 100]  # signal-to-noise ratios C
durations = [0.1, 0.3, 1, 2, 5, 10, 30]  # observation times T
dt = 0.01  # time between samples
trials = 4000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import itertools

import numpy as np
from scipy import stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "exact_counting", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% [markdown]
# ## Derivation
#
# Let $\hat d_m$, $a_m$ and $b_m$ be $d_m$, $\alpha_m^2$ and $\beta_m^2$ of {eq}`entries`, times
# $\mathcal N\theta\delta t$, so that they count photons.
#
# **Step 1: the generating function.** Given the signal, $N_m$ is Poisson with a mean $\mu_m$ that is the
# sum of the squared cosine and sine amplitudes, so $\mathbb E\prod_m\zeta_m^{N_m} = \mathbb E\,e^{-\sum_m(1-\zeta_m)\mu_m}$.
# This is a Gaussian integral, equal to a determinant to the power $-\tfrac12$. As before, each
# rank-one term adds one factor:
#
# $$
# \prod_m\frac{(1-q_m)^{k_m}}{(1-q_m\zeta_m)^{k_m}}\cdot
# \frac{\big(1+2\sum_mA_my_m\big)^{-1/2}\big(1-2\sum_mB_my_m\big)^{-1/2}}{\sqrt{p_-p_+}} .
# $$
#
# We have collected the dependence on $\zeta_m$ in $y_m = q_m\zeta_m/(1-q_m\zeta_m)$, and set
#
# $$
# \begin{aligned}
# q_m &= \frac{2\hat d_m}{1+2\hat d_m}, &
# p_- &= 1-2\sum_m\frac{a_m}{1+2\hat d_m}, &
# A_m &= \frac{a_m/p_-}{2\hat d_m(1+2\hat d_m)},\\
# && p_+ &= 1+2\sum_m\frac{b_m}{1+2\hat d_m}, &
# B_m &= \frac{b_m/p_+}{2\hat d_m(1+2\hat d_m)}.
# \end{aligned}
# $$
#
# The first product generates the paper's independent counts. The two brackets couple all the modes.
#
# **Step 2: uncouple them.** For a standard normal $u$, $(1+2x)^{-1/2} = \mathbb E\,e^{-xu^2}$. Use this on each
# bracket, with variables $u$ and $w$. Inside the average the brackets become $\prod_me^{-z_my_m}$, with
#
# $$
# z_m = A_mu^2 - B_mw^2,
# $$
#
# and the modes are independent again.
#
# **Step 3: read off the probabilities.** Each mode now has the generating function of the Laguerre
# polynomials, $(1-r)^{-k}e^{-zr/(1-r)} = \sum_nL_n^{(k-1)}(z)\,r^n$, with $r = q_m\zeta_m$. So
#
# $$
# P(n) = \frac{P_\text{long}(n)}{\sqrt{p_-p_+}}\;
# \mathbb E_{u,w}\prod_m\frac{L_{n_m}^{(k_m-1)}(z_m)}{L_{n_m}^{(k_m-1)}(0)},
# $$ (exact-counts)
#
# where $P_\text{long}$ is the product of {eq}`bose-einstein` with $x_m = 2\hat d_m$. An empty mode contributes a
# factor of 1, so the cost depends on the photons seen, not on $M$.
#
# ## Checks
#
# With four samples there are three counts, and we can list every likely outcome.

# %%
tiny = ns.Experiment.from_snr(4, duration=1, dt=0.25)
outcomes = np.array(list(itertools.product(range(28), range(10), range(7))))
p = np.exp(ns.log_likelihood(tiny, "counting", outcomes, likelihood="exact"))

mean, covariance = ns.dense.count_moments(tiny)
deviations = outcomes - mean
simulated = ns.simulate(tiny, "counting", trials=400_000, seed=seed)

# %% tags=["hide-input"]
say(
    f"""
    The {len(p):,} probabilities add up to {p.sum():.7f}. Their mean and the one from the moment formulas
    {book.agreement(p @ outcomes, mean, 1e-6)}; their covariance and the formula
    {book.agreement((p * deviations.T) @ deviations, covariance, 1e-5)}. Here are a few of the probabilities.
    """
)
rows = []
for counts in ([0, 0, 0], [1, 0, 0], [0, 1, 0], [3, 0, 0], [1, 1, 1]):
    hits = (simulated == counts).all(axis=1)
    exact, whittle = (
        np.exp(ns.log_likelihood(tiny, "counting", counts, k))
        for k in ("exact", "whittle")
    )
    frequency = book.measured(hits.mean(), stats.sem(hits))
    rows.append([", ".join(map(str, counts)), frequency, exact, whittle])
book.table(["Counts", "Simulated frequency", "Exact", "Long-time form"], rows)

# %% [markdown]
# ## The exact information
#
# We could now average the squared score over simulated counts. There is a better way. Stein's bound
# {eq}`stein` is the variance of the best linear fit to the score, and a fit is uncorrelated with its
# residual, so
#
# $$
# J^\text{count} = J^\text{Stein} + \mathbb E\big[(\text{score}-\text{linear fit})^2\big].
# $$ (exact-information)
#
# Only the small second term needs simulating, and its standard error is that of the result.

# %%
grid = [[ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs]
exact, error = np.moveaxis(
    [[ns.fisher.counting(e, trials, seed) for e in row] for row in grid], -1, 0
)
stein = np.array([[ns.fisher.counting_bound(e) for e in row] for row in grid])
quantum = np.array([[ns.fisher.quantum_limit(e) for e in row] for row in grid])

# %% tags=["hide-input"]
figure, (panel,) = book.panels(1, 1, height=3.9)
panel.axhline(1, color="black", linewidth=1)
for i, c in enumerate(snrs):
    share, doubt = exact[i] / quantum[i], 1.96 * error[i] / quantum[i]
    style = book.colour(i, points=True)
    book.points(
        panel,
        durations,
        share,
        np.transpose([share - doubt, share + doubt]),
        **style,
        label=f"exact, $C$ = {c:g}",
    )
    panel.plot(
        durations,
        stein[i] / quantum[i],
        **book.limit(i, "") | {"label": f"_Stein's bound, C = {c:g}"},
    )
    panel.fill_between(
        durations,
        stein[i] / quantum[i],
        share,
        color=style["color"],
        alpha=0.12,
        linewidth=0,
    )
panel.set(xscale="log", xlabel="$T$", ylabel="information / quantum limit")
book.legend(
    figure,
    extra={"Stein's bound": {"color": "0.3", "linestyle": "--", "linewidth": 0.9}},
)
book.show(
    figure,
    "exact_information",
    f"""The exact information of spectral photon counting, between Stein's bound (dashed) and the quantum limit
    (the line at 1). The shading is what Stein's bound misses. Bars are 95% intervals from {trials:,} trials.""",
    alt="The exact counting information and Stein's bound, as fractions of the quantum limit, against observation time.",
)

# %% tags=["remove-input"]
at = np.unravel_index((stein / quantum).argmin(), stein.shape)
gap = quantum[at] - stein[at]
missed = (exact[at] - stein[at]) / gap if gap > 1e-4 * quantum[at] else None
say(
    f"""
    The bounds are farthest apart at $C$ = {number(snrs[at[0]], None)} and $T$ = {number(durations[at[1]], None)}. As
    fractions of the quantum limit, Stein's bound is {stein[at] / quantum[at]:.3f} there, and the exact information is
    {exact[at] / quantum[at]:.3f} ± {error[at] / quantum[at]:.3f}.
    """,
    "On this grid the bounds all but coincide, so neither is loose."
    if missed is None
    else f"""
    The looseness of Stein's bound explains {percent(missed)} of the gap, and the rest is a real shortfall of the spectrometer.
    **As an estimate of the counting information, {"the quantum limit" if missed < 0.5 else "Stein's bound"} is
    the looser of the two.**
    """,
)

# %% [markdown]
# The quantum limit is not at fault as a limit: [another measurement reaches it](eigenmodes.ipynb). What
# falls short is the choice of Fourier modes. The jump between the record's ends sends light into all of
# them at once. When that light is bright, it masks the faint modes, and it is only one random number's
# worth of information.
#
# ## Exercises
#
# **1.** What is the probability of seeing no photon at all? Relate it to {eq}`determinant`.
#
# :::{admonition} Solution
# :class: dropdown
# With every $n_m = 0$ the average in {eq}`exact-counts` is 1. What remains is the generating function at
# $\zeta = 0$, which is $\det(I+2\mathcal N\delta t\,\theta F)^{-1/2} = e^{-L/2}$ with $\kappa^2 = 1+C/2$. It is the
# same for any choice of modes.
# :::
#
# **2.** Evaluate {eq}`exact-counts` for a single photon in a mode $m$.
#
# :::{admonition} Solution
# :class: dropdown
# The ratio of polynomials is $1-z_m/k_m$, and $\mathbb E\,u^2 = \mathbb E\,w^2 = 1$. So the probability is
# $P(0)\,q_m(k_m-A_m+B_m)$. For a weak signal this becomes $2k_m\hat d_m-a_m+b_m$, the mean count.
# :::
