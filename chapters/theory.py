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
# # Theory
#
# This chapter derives the three quantities that the paper compares: the information of homodyne
# detection, a lower bound for spectral photon counting, and an upper bound for any measurement. The
# results are those of the paper's Section II. The derivations are ours, and each ends in a check
# that is run when the book is built.

# %% tags=["parameters"]
snrs = [10]  # signal-to-noise ratios C; the smallest is used
durations = [5]  # observation times T; the shortest is used
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments in each check
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from matplotlib.patches import Polygon
from scipy import linalg, stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "theory", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% [markdown]
# ## The experiment
#
# A laser beam carries $\mathcal N$ photons per unit time. A signal $X(t)$, much smaller than a radian,
# shifts its phase. The signal is Gaussian and stationary with zero mean, so its covariance says
# everything about it. The paper takes the Ornstein–Uhlenbeck (OU) process, and measures time in units
# of its decay time:
#
# $$
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|}, \qquad S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# $$ (ou)
#
# The variance $\theta$ is the unknown. We watch for a time $T$, cut into $M$ steps of length
# $\delta t$, and write $\Gamma = \theta F$ for the $M\times M$ covariance matrix of the samples. One
# number sets the strength of the signal: $C = 8\theta\mathcal N$.
#
# Interference removes the unmodulated beam. What remains in each step is a faint coherent state of
# amplitude $i\sqrt{\mathcal N\delta t}\,X(t_j)$, and there are two ways to look at it.

# %%
e = ns.Experiment.from_snr(snrs[0], durations[0], dt)
signal = ns.simulate(e, "signal", seed=seed)
record = ns.simulate(e, "homodyne", seed=seed)
counts = ns.simulate(e, "counting", seed=seed)

# %% tags=["hide-input"]
figure, (sketch, *plots) = book.panels(3, 1, height=6.4, height_ratios=(1.25, 1, 1))
blue, red = (book.colour(i)["color"] for i in (0, 1))


def box(x, y, text, colour="0.2"):
    frame = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": colour}
    sketch.text(x, y, text, ha="center", va="center", bbox=frame, fontsize=10.5)


def beam(xs, ys, colour="0.2"):
    sketch.plot(xs, ys, color=colour, zorder=0)


beam([0.4, 4.3], [0, 0])
beam([4.3, 4.8, 9.3], [0, 1, 1], blue)
beam([4.3, 4.8, 6], [0, -1, -1], red)
box(0.45, 0, "laser\nflux $\\mathcal{N}$")
box(1.95, 0, "phase\nmodulator")
box(3.55, 0, "remove\nthe carrier")
arrow = {"arrowstyle": "->", "color": "0.2"}
sketch.annotate(
    "signal $X(t)$", (1.95, 0.45), (1.95, 1.2), ha="center", arrowprops=arrow
)
sketch.text(4.85, 0, "or", va="center", style="italic")
box(6.4, 1, "homodyne detector", blue)
sketch.annotate(
    "local oscillator",
    (6.4, 0.74),
    (6.4, 0.1),
    ha="center",
    arrowprops=arrow,
    size=10,
)
box(9.2, 1, "record $Y(t_j)$", blue)
for y in np.linspace(-1.5, -0.5, 5):
    beam([6.2, 7.6], [-1, y], red)
    sketch.plot(7.65, y, "s", color=red, markersize=6)
sketch.add_patch(
    Polygon([(5.7, -1.35), (6.5, -1.35), (6.1, -0.55)], fc="white", ec=red, lw=1.2)
)
sketch.text(6.05, -1.8, "spectrometer", ha="center", size=10)
sketch.text(7.7, -1.95, "photon counters", ha="center", size=10)
sketch.annotate("", (8.5, -1), (7.85, -1), arrowprops=arrow | {"color": red})
box(9.2, -1, "counts $N_m$", red)
sketch.set(xlim=(-0.2, 10), ylim=(-2, 1.5))
sketch.axis("off")

plots[0].plot(
    e.times, record, color=blue, linewidth=0.4, alpha=0.6, label="record $Y$"
)
plots[0].plot(e.times, signal, color="black", label="signal $X$")
plots[0].set(xlabel="time $t$", ylabel="phase")
shown = slice(0, max(16, min(int(3 * e.duration), 60)))
mean_counts = 2 * e.flux * ns.mode_spectrum(e, "expected")
mean_counts[[0, -1] if e.samples % 2 == 0 else 0] /= 2
plots[1].vlines(e.frequencies[shown], 0, counts[shown], color=red)
plots[1].plot(
    e.frequencies[shown], counts[shown], "o", color=red, label="counts $N_m$"
)
plots[1].plot(
    e.frequencies[shown], mean_counts[shown], "k_", markersize=11, label="mean count"
)
plots[1].set(xlabel=r"frequency $\omega_m$", ylabel="photons")
plots[1].yaxis.get_major_locator().set_params(integer=True)
plots[0].legend(loc="lower right", bbox_to_anchor=(1, 0.96), ncols=2)
plots[1].legend()
book.show(
    figure,
    "readouts",
    f"""(a) The two readouts. (b) A simulated signal and its homodyne record, at $C$ = {number(e.snr, None)}
    and $T$ = {number(e.duration, None)}. (c) The photons that the same signal sends to the lowest
    spectral modes; all modes together hold {counts.sum():,}.""",
    alt="A laser passes a phase modulator and goes either to a homodyne detector or to a spectrometer with photon counters. Below are a noisy record and a few photon counts.",
)

# %% [markdown]
# To compare the readouts we need a figure of merit. If the data have probability $p(\text{data}|\theta)$,
# the *score* is $\partial_\theta\ln p$ and the *Fisher information* $J$ is its variance. No unbiased
# estimate of $\theta$ has a variance below $1/J$: this is the Cramér–Rao bound. Twice the information
# is worth twice the time.
#
# ## Homodyne detection
#
# The detector returns $Y = X + Z$. The noise $Z$ is the vacuum's, white with variance
# $1/(4\mathcal N\delta t)$, so $Y$ is Gaussian with covariance $\Sigma = \Gamma + I/(4\mathcal N\delta t)$.
# With a dot for $\partial_\theta$, its score is
#
# $$
# \tfrac12 Y^\top\Sigma^{-1}\dot\Sigma\,\Sigma^{-1}Y - \tfrac12\operatorname{tr}\Sigma^{-1}\dot\Sigma .
# $$
#
# A Gaussian quadratic form $Y^\top KY$ has variance $2\operatorname{tr}[(K\Sigma)^2]$. Hence
#
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# $$ (j-hom)
#
# The paper [prints this without the half](errata.ipynb). Let us measure the variance of the score
# directly. The checks use a coarser step where that keeps them quick.

# %%
small = e.replace(dt=max(dt, e.duration / 100))
records = ns.simulate(small, "homodyne", min(trials, 100_000), seed)


def log_likelihood(variance):
    tried = small.replace(signal=ns.OrnsteinUhlenbeck(variance))
    return ns.log_likelihood(tried, "homodyne", records, likelihood="exact")


score = (log_likelihood(1.001) - log_likelihood(0.999)) / 0.002


# %% tags=["remove-input"]
def verdict(z):
    return "as chance allows" if abs(z) < 4 else "**more than chance should allow**"


z = (np.mean(score**2) - ns.fisher.homodyne(small)) / stats.sem(score**2)
say(
    f"""
    Over {len(score):,} records the score has a mean square of {book.measured(np.mean(score**2), stats.sem(score**2))}, and the formula gives {number(ns.fisher.homodyne(small))}. They
    differ by {abs(z):.1f} standard errors, {verdict(z)}.
    """
)

# %% [markdown]
# ### Long times
#
# Define the Fourier amplitudes
# $\tilde Y_m = T^{-1/2}\sum_j Y(t_j)e^{i\omega_mt_j}\delta t$ at $\omega_m = 2\pi m/T$. In a long record
# they are nearly independent, with variance $S_Y = S_X + 1/(4\mathcal N)$. The paper calls this limit
# SPLOT: stationary process, long observation time. It gives Whittle's likelihood,
#
# $$
# -\ln p = \sum_{m\ge0} k_m\Big[\ln S_Y(\omega_m) + \frac{|\tilde Y_m|^2}{S_Y(\omega_m)}\Big] + \text{const}.
# $$ (whittle)
#
# Here $k_m = 1$, except that a real amplitude counts half: $k_m=\tfrac12$ for $m = 0$ and, if $M$ is
# even, for $m = M/2$. Each mode adds $k_m(\dot S_Y/S_Y)^2$ to the information, and the sum becomes an
# integral:
#
# $$
# J^\text{hom}_\text{long} = \frac{T}{4\pi\theta^2}\int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega
# = \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# $$ (j-hom-long)
#
# For a weak signal this is of order $C^2$. The detector must find a small change in the size of a
# noise that is there anyway.
#
# ## Spectral photon counting
#
# Now send the light through a spectrometer. Given the signal, each spectral mode is in a coherent
# state, so its count $L_m$ is Poisson with mean $\mathcal N|\tilde X_m|^2$. The two sidebands at
# $\pm\omega_m$ have the same mean, and nothing is lost by adding them: $N_m = L_m + L_{-m}$.
#
# ### Long times
#
# The mean of $N_m$ is itself random: it is proportional to the sum of $2k_m$ squared Gaussians, and so
# has a gamma distribution. A Poisson count with such a mean is negative binomial,
#
# $$
# P(n) = \frac{\Gamma(n+k_m)}{\Gamma(k_m)\,n!}\frac{x_m^n}{(1+x_m)^{n+k_m}},
# \qquad x_m = 2\mathcal NS_X(\omega_m),
# $$ (bose-einstein)
#
# where $\Gamma(\cdot)$ is the gamma function. For $k_m = 1$ this is the Bose–Einstein distribution of
# thermal light. The product over modes is the long-time likelihood of counting.

# %% tags=["hide-input"]
long = ns.Experiment.from_snr(e.snr, duration=200, dt=0.25)
many = ns.simulate(long, "counting", min(trials, 100_000), seed)
figure, panels = book.panels(1, 2, height=2.9, sharey=True)
for panel, mode, shape in zip(panels, (0, 16), (0.5, 1), strict=True):
    law = stats.nbinom(shape, 1 / (1 + 2 * long.flux * ns.mode_spectrum(long)[mode]))
    n = np.arange(max(law.ppf(0.995), 2) + 1, dtype=int)
    n = n[:: 1 + n.size // 40]
    seen = np.bincount(many[:, mode], minlength=n[-1] + 1)[n]
    ends = stats.beta.ppf([[0.025], [0.975]], seen + 0.5, len(many) - seen + 0.5)
    share = np.where(seen > 0, seen / len(many), np.nan)
    book.points(
        panel,
        n,
        share,
        ends.T,
        color=red,
        marker="o",
        linestyle="",
        label="simulated",
    )
    panel.semilogy(
        n, law.pmf(n), color="black", linewidth=1, label="negative binomial"
    )
    panel.set(xlabel=f"photons in mode {mode}", ylabel="" if mode else "probability")
    panel.xaxis.get_major_locator().set_params(integer=True)
book.legend(figure)
book.show(
    figure,
    "count_distributions",
    f"""The counts of (a) the real mode and (b) a complex mode, in {len(many):,} simulated records of length
    $T$ = {number(long.duration, None)}, against the long-time law. Bars are 95% intervals.""",
    alt="Simulated count probabilities and the negative-binomial law on a logarithmic scale, for a real and a complex mode.",
)

# %% [markdown]
# Each mode adds $k_mx_m/(1+x_m)$ to $\theta^2J$, so
#
# $$
# J^\text{count}_\text{long} = \frac{T}{4\pi\theta^2}\int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega
# = \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# $$ (j-count-long)
#
# For a weak signal this is of order $C$, not $C^2$. **The vacuum makes a homodyne detector hiss, but it
# never makes a counter click.** That is the whole advantage.
#
# ### Finite times: Stein's bound
#
# In a finite record the modes are correlated, and the paper gives up on the likelihood. It needs only
# two moments. Write $\tilde X = VX$, $A = V\Gamma V^\dagger$ and $B = V\Gamma V^\top$. The variance of a
# count is the Poisson variance plus the variance of its mean, and the Gaussian moment theorem gives
# the latter:
#
# $$
# \begin{aligned}
# \mathbb E[L_m] &= \mathcal NA_{mm},\\
# E_{mn} \equiv \operatorname{Cov}(L_m,L_n) &= \delta_{mn}\mathcal NA_{mm} + \mathcal N^2\big(|A_{mn}|^2+|B_{mn}|^2\big).
# \end{aligned}
# $$ (moments)
#
# Now regress the unknown score on the counts. Its covariance with $L_m$ is
# $D_m = \partial_\theta\mathbb E[L_m]$, as differentiating $\sum_L L_m\,p(L|\theta)$ shows. The best
# linear fit therefore has variance $D^\top E^{-1}D$, and a fit cannot vary more than the thing it
# fits. This is the bound of {cite:t}`stein2014`:
#
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# $$ (stein)

# %%
mean, covariance = ns.dense.count_moments(small)
deviations = ns.simulate(small, "counting", min(trials, 100_000), seed) - mean

# %% tags=["hide-input"]
a, b = min(1, mean.size - 1), min(2, mean.size - 1)
rows = []
for name, samples, formula in [
    ("mean of $N_0$", deviations[:, 0] + mean[0], mean[0]),
    (f"mean of $N_{a}$", deviations[:, a] + mean[a], mean[a]),
    ("variance of $N_0$", deviations[:, 0] ** 2, covariance[0, 0]),
    (f"variance of $N_{a}$", deviations[:, a] ** 2, covariance[a, a]),
    (
        f"covariance of $N_{a}$ and $N_{b}$",
        deviations[:, a] * deviations[:, b],
        covariance[a, b],
    ),
]:
    rows.append([name, formula, book.measured(samples.mean(), stats.sem(samples))])
book.table(["Moment", "Formula", "Simulated, with standard error"], rows)
say(
    "The covariance in the last row is a finite-time effect: the long-time theory sets it to zero."
)

# %% [markdown]
# ## The quantum limit
#
# Could some other measurement do better than either? The light is in a mixed state: a pure state
# for each history $X$, averaged over histories. The method of *extended convexity*
# {cite:p}`alipour2015,ng2016` bounds the information in such a mixture.
#
# Write $X = gW$ for any invertible matrix $g(\theta)$, and suppose that a demon tells us $W$. That can
# only help. We then learn about $\theta$ in two ways, which add.
#
# 1. **From the light.** At fixed $W$ the state is pure, and the signal changes as $\dot X = hX$ with
#    $h = \dot gg^{-1}$. A pure state's information is $\dot X^\top Q\dot X$, where $Q$ is four times the
#    covariance of the photon numbers in the time steps. For laser light, $Q = 4\mathcal N\delta t\,I$.
# 2. **From $W$ itself.** It is Gaussian with covariance $g^{-1}\Gamma g^{-\top}$, so {eq}`j-hom` applies.
#
# Together,
#
# $$
# J \le \operatorname{tr}\big(Qh\Gamma h^\top\big)
# + \tfrac12\operatorname{tr}\Big(\big[\Gamma^{-1}(\dot\Gamma - h\Gamma - \Gamma h^\top)\big]^2\Big) .
# $$ (extended-convexity)
#
# This holds for every $h$, so we take the best. The gradient vanishes when
#
# $$
# Qh\Gamma + h^\top + \Gamma^{-1}h\Gamma = \Gamma^{-1}\dot\Gamma .
# $$ (optimal-h)
#
# The paper solves this as $M^2$ linear equations. There is a shorter way. Change variables so that
# $Q = I$ and $\Gamma$ is diagonal, with eigenvalues $\lambda_j$. The bound then splits into one small
# quadratic for each pair $(j,k)$. With $s = (h\Gamma+\Gamma h^\top)_{jk}$, its first term is at best
# $s^2/(\lambda_j+\lambda_k)$ and its second is $(\dot\Gamma_{jk}-s)^2/(\lambda_j\lambda_k)$. Like two springs in series, they
# have a minimum over $s$ in which the denominators add:
#
# $$
# J^\text{EC} = \sum_{j,k}\frac{\dot\Gamma_{jk}^2}{2(\lambda_j\lambda_k+\lambda_j+\lambda_k)} .
# $$ (quantum-bound)
#
# Let us try both ways on a random $Q$, and check that other choices of $h$ are worse.

# %%
rng = np.random.default_rng(seed)
size = 8
gamma = linalg.toeplitz(np.exp(-0.5 * np.arange(size)))
slope = gamma  # the derivative in the variance, at variance 1
root = rng.normal(size=(size, size))
q = root @ root.T
inverse, identity = np.linalg.inv(gamma), np.eye(size**2)

transpose = identity[np.arange(size**2).reshape(size, size).T.ravel()]
system = np.kron(q + inverse, gamma) + transpose
best_h = np.linalg.solve(system, (inverse @ slope).ravel()).reshape(size, size)


def bound(h):
    hidden = inverse @ (slope - h @ gamma - gamma @ h.T)
    return np.trace(q @ h @ gamma @ h.T) + np.trace(hidden @ hidden) / 2


short_way = ns.dense.quantum_bound(gamma, [slope], q).item()
others = [bound(best_h + 0.01 * rng.normal(size=best_h.shape)) for _ in range(1000)]

# %% tags=["remove-input"]
say(
    f"""
    The long way gives {number(bound(best_h), 6)} and the short way {number(short_way, 6)}: they
    {book.agreement(short_way, bound(best_h), 1e-10)}. Of {len(others):,} nearby choices of $h$,
    {sum(other > short_way for other in others):,} give a looser bound.
    """
)

# %% [markdown]
# For laser light and $\Gamma = \theta F$ only the terms $j = k$ survive:
#
# $$
# J^\text{EC} = \frac{1}{2\theta^2}\operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# $$ (j-ec)
#
# In a long record the eigenvalues of $\theta F\delta t$ become $S_X(\omega_m)$, and this turns into
# {eq}`j-count-long`. **At long times, no measurement beats spectral photon counting.** At finite times
# we have a sandwich, $J^\text{Stein}\le J^\text{count}\le J^\text{EC}$, and
# [the next chapter](fisher.ipynb) asks how thin it is.
#
# ## Exercises
#
# **1.** Show that a weak signal's counting information is $\theta^2J = $ the mean number of photons
# detected. Why does the spectrometer then hardly matter?
#
# :::{admonition} Solution
# :class: dropdown
# For small $C$, {eq}`j-count-long` gives $\theta^2J = CT/8 = \mathcal N\theta T$, which is the mean of
# $\sum_j\mathcal N\delta t\,X(t_j)^2$. Photons are so rare that their total is Poisson, and a Poisson
# count of mean $\mu\propto\theta$ has $\theta^2J = \mu$. One detector would do. The spectrometer earns
# its keep when modes hold several photons, when there are dark counts, or when the spectrum's shape
# is wanted.
# :::
#
# **2.** Evaluate {eq}`extended-convexity` for $h = 0$ and for $h = I/(2\theta)$. What does the demon
# reveal in each case?
#
# :::{admonition} Solution
# :class: dropdown
# With $h = 0$ the demon reveals $X$ itself, and the bound is $M/(2\theta^2)$: the information in $M$
# noiseless samples. With $h = I/(2\theta)$ it reveals $X/\sqrt\theta$, which says nothing about
# $\theta$, and the bound is $\mathcal NT/\theta$: the mean photon number over $\theta^2$. The optimal $h$
# chooses between the two for each eigenmode, according to its brightness.
# :::
