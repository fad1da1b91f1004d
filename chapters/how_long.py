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
# # How long is long?
#
# :::{note}
# This part of the book goes beyond the paper. The results here are ours, not the paper's, though we
# make no claim that they are new.
# :::
#
# The paper evaluates its finite-time formulas numerically. For the OU signal they can be done by
# hand, because a finite record differs from an endless one in just two numbers. The same fact makes
# the library fast, and underlies the next two chapters.

# %% tags=["parameters"]
snrs = [0.01, 1, 10, 100]  # signal-to-noise ratios C
durations = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]  # observation times T
dt = 0.01  # time between samples

# %% tags=["hide-input"]
import numpy as np
from scipy import linalg

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("how_long", snrs=snrs, durations=durations, dt=dt)

# %% [markdown]
# ## A record is a circle, cut open
#
# Fourier modes would be exactly independent if the signal were periodic. So wrap the covariance
# $e^{-|\tau|}$ around a circle of length $T$. The copies sum as a geometric series:
#
# $$
# \sum_{n=-\infty}^{\infty}e^{-|\tau+nT|} = e^{-|\tau|} + \frac{2\cosh\tau}{e^T-1}, \qquad |\tau|\le T.
# $$
#
# The true matrix $F$ is therefore a periodic one minus a multiple of
# $\cosh(t_j-t_k) = \cosh t_j\cosh t_k - \sinh t_j\sinh t_k$, which has rank two. Measure time from the
# middle of the record. Then $\cosh t$ is even and meets only the cosine modes, while $\sinh t$ is odd and
# meets only the sines. In the orthonormal basis of $\cos\omega_mt$ and $\sin\omega_mt$,
#
# $$
# F_\text{cos} = \operatorname{diag}(d) - \alpha\alpha^\top, \qquad
# F_\text{sin} = \operatorname{diag}(d) + \beta\beta^\top .
# $$ (rank-two)
#
# Further geometric sums give the entries. With $\varphi_m = \omega_m\delta t/2$ and $\tau_0 = \delta t/2$,
#
# $$
# \begin{aligned}
# d_m &= \frac{\sinh\tau_0\cosh\tau_0}{\sinh^2\tau_0+\sin^2\varphi_m} &&\to \frac{2}{\delta t\,(1+\omega_m^2)},\\
# \alpha_m^2 &= \frac{k_m}{M}(1-e^{-T})\,d_m^2\,\frac{\cos^2\varphi_m}{\cosh^2\tau_0} &&\to \frac{k_m}{M}(1-e^{-T})\,d_m^2,\\
# \beta_m^2 &= \frac{k_m}{M}(1-e^{-T})\,d_m^2\,\frac{\sin^2\varphi_m}{\sinh^2\tau_0} &&\to \omega_m^2\alpha_m^2,
# \end{aligned}
# $$ (entries)
#
# where the arrows are for $\delta t\to0$, and the signs of $\alpha_m$ and $\beta_m$ alternate. The vector $\beta$ has a plain
# meaning: the record's two ends do not match, and a Fourier series sees that jump in every mode at once.

# %% tags=["hide-input"]
samples, step = 40, 0.1
t = (np.arange(samples) - (samples - 1) / 2) * step
m = np.arange(samples // 2 + 1)
phase = 2 * np.pi * np.outer(m, t) / (samples * step)
basis = np.vstack([np.cos(phase)[:-1], np.sin(phase)[1:]])
basis /= np.linalg.norm(basis, axis=1, keepdims=True)
in_modes = basis @ np.exp(-abs(t[:, None] - t)) @ basis.T

phi, half = np.pi * m / samples, step / 2
k = np.where((m == 0) | (2 * m == samples), 0.5, 1)
d = np.sinh(half) * np.cosh(half) / (np.sinh(half) ** 2 + np.sin(phi) ** 2)
ends = (-1) ** m * d * np.sqrt(k / samples * (1 - np.exp(-samples * step)))
alpha, beta = ends * np.cos(phi) / np.cosh(half), ends * np.sin(phi) / np.sinh(half)
cosines = (np.diag(d) - np.outer(alpha, alpha))[:-1, :-1]
sines = (np.diag(d) + np.outer(beta, beta))[1:, 1:]

# %% tags=["remove-input"]
say(
    f"Let us check, by transforming a {samples} by {samples} covariance matrix. The result and these formulas {book.agreement(linalg.block_diag(cosines, sines), in_modes, 1e-12)}."
)

# %% [markdown]
# ## One determinant
#
# Let $L = \ln\det(I + \theta sF)$, a sum of $\ln(1+\theta s\lambda_j)$ over the eigenvalues of $F$.
# Differentiating it reproduces both {eq}`j-hom` and {eq}`j-ec`:
#
# $$
# J^\text{hom} = -\tfrac12\,\partial_\theta^2L\quad(s = 4\mathcal N\delta t), \qquad
# J^\text{EC} = \frac{\partial_\theta L}{2\theta}\quad(s = 2\mathcal N\delta t).
# $$ (from-determinant)
#
# A rank-one term changes a determinant by one factor:
# $\det(D+vv^\top) = (1+v^\top D^{-1}v)\det D$. So $L$ is a sum over modes plus two logarithms, and no
# matrix is needed. As $\delta t\to0$ we can finish the sums. Write $\kappa^2 = 1+C$ for homodyne detection
# and $\kappa^2 = 1+C/2$ for the quantum limit, so that $1+\theta sd_m = (\kappa^2+\omega_m^2)/(1+\omega_m^2)$.
# Over all integers $m$,
#
# $$
# \prod_m\frac{\kappa^2+\omega_m^2}{1+\omega_m^2} = \frac{\sinh^2(\kappa T/2)}{\sinh^2(T/2)}, \qquad
# \sum_m\frac1{\kappa^2+\omega_m^2} = \frac{T}{2\kappa}\coth\frac{\kappa T}2 .
# $$
#
# The product is the periodic determinant. After partial fractions, the sum turns the two extra factors
# into $\tfrac12(1-e^{-T})[1+\kappa^{\mp1}\coth(\kappa T/2)]$. Multiplying all three,
#
# $$
# L = (\kappa-1)T + \ln\frac{(\kappa+1)^2-(\kappa-1)^2e^{-2\kappa T}}{4\kappa}.
# $$ (determinant)

# %%
grid = [[ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs]
names = ("homodyne", "quantum_limit")


def over_grid(module):
    return np.array(
        [[[getattr(module, n)(e) for e in row] for row in grid] for n in names]
    )


closed, sampled, long_time = (
    over_grid(ns.continuous),
    over_grid(ns.fisher),
    over_grid(ns.splot),
)

# %% tags=["remove-input"]
say(
    rf"""
    Over the grid, these closed forms differ from the exact values at $\delta t$ = {number(dt, None)} by at most
    {percent(abs(closed / sampled - 1).max())}.
    """
)

# %% [markdown]
# ## The answer
#
# The first term of {eq}`determinant` gives the long-time limits. Once $\kappa T$ exceeds two or so, the
# second is a *constant*. The record behaves as if it were longer by a fixed time $T_0$:
#
# $$
# J \approx J_\text{long}\Big(1+\frac{T_0}T\Big), \qquad
# T_0^\text{hom} = \frac{2(\kappa^2-\kappa-1)}{\kappa(\kappa+1)^2}, \qquad
# T_0^\text{EC} = \frac{\kappa-1}{\kappa(\kappa+1)} .
# $$ (offset)
#
# **A long-time limit is good to a fraction $\varepsilon$ beyond $T = |T_0|/\varepsilon$.** Since $|T_0|$ never
# exceeds $\tfrac12$, five decay times give 10% at any $C$. That is the paper's "$T\approx5$", with its tolerance.

# %% tags=["hide-input"]
figure, (left, right) = book.panels(1, 2, height=3.2)
for i, c in enumerate(snrs):
    style = book.colour(i, points=True) | {"linestyle": "", "label": f"$C$ = {c:g}"}
    left.loglog(durations, abs(sampled[0, i] / long_time[0, i] - 1), **style)
    offset = ns.continuous.time_offset(grid[i][0], "homodyne")
    left.loglog(
        durations, abs(offset) / np.array(durations), **book.limit(i, f"C = {c:g}")
    )
left.set(xlabel="$T$", ylabel=r"$|J^\mathrm{hom}/J^\mathrm{hom}_\mathrm{long} - 1|$")
left.legend(labelspacing=0.2, handletextpad=0.1)
strengths = np.geomspace(1e-3, 1e4, 141)
right.axhline(0, color="0.7", linewidth=0.7)
for name, line in zip(names, ("k-", "k-."), strict=True):
    offsets = [
        ns.continuous.time_offset(ns.Experiment.from_snr(c, 1), name)
        for c in strengths
    ]
    right.semilogx(strengths, offsets, line, label=name.replace("_", " "))
right.set(xlabel="$C$", ylabel="offset $T_0$")
right.legend(loc="lower right")
book.show(
    figure,
    "offset",
    r"""(a) The error of the long-time homodyne limit (points), against $|T_0|/T$ (dashed). (b) The offset $T_0$.
    A finite record costs homodyne detection information at low $C$, and gives it some at high $C$.""",
    alt="The relative error of the long-time limit against time, and the offset time against the signal-to-noise ratio.",
)

# %% tags=["hide-input"]
rows = []
for c, (e, *_) in zip(snrs, grid, strict=True):
    rows.append([number(c, None)])
    for name in names:
        needed = abs(ns.continuous.time_offset(e, name)) / 0.01
        at = e.replace(duration=needed, dt=needed)
        error = getattr(ns.continuous, name)(at) / getattr(ns.splot, name)(at) - 1
        rows[-1] += [needed, percent(abs(error), 3)]
book.table(
    [
        "$C$",
        "Homodyne: $T$ for 1%",
        "Error there",
        "Quantum limit: $T$ for 1%",
        "Error there",
    ],
    rows,
)

# %% [markdown]
# Where the rule asks for less than about $2/\kappa$, the exponential in {eq}`determinant` is still alive, and
# the rule is only a guide. It also says nothing of Stein's bound, which converges more slowly for
# strong signals: see [its values at $T = 5$](errata.ipynb).
#
# ## Exercises
#
# **1.** At which $C$ does a finite record cost homodyne detection nothing, to order $1/T$?
#
# :::{admonition} Solution
# :class: dropdown
# $T_0^\text{hom} = 0$ when $\kappa^2 = \kappa+1$. Then $\kappa$ is the golden ratio, and so is
# $C = \kappa^2-1$.
# :::
#
# **2.** Derive $T_0^\text{hom} = -\tfrac12$ for a weak signal without the determinant.
#
# :::{admonition} Solution
# :class: dropdown
# For small $C$, {eq}`j-hom` is proportional to
# $\int_0^T\!\int_0^Te^{-2|t-t'|}\,dt\,dt' = T-\tfrac12(1-e^{-2T})$.
# :::
