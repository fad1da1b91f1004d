# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 5694187f4944
#       format: 1
#       notes: 9d0beefeeb16
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How long is long?
#
# When is a record long enough to pass for an endless one? The paper finds numerically that about five decay times will do.
# For its Ornstein–Uhlenbeck signal, the sums can be done by hand. The record's two ends then prove to be worth a fixed time $T_0$,
# gained or lost, so that a long-time limit is off by the fraction $|T_0|/T$.

# %% tags=["parameters", "remove-cell"]
snrs = [0.01, 1, 10, 100]  # signal-to-noise ratios C
durations = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]  # observation times T
dt = 0.01  # time between samples

# %% tags=["remove-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("how_long", snrs=snrs, durations=durations, dt=dt)

# %% tags=["hide-input"]
grid = [[ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs]
strengths = np.geomspace(1e-3, 1e4, 141)
readouts = {"homodyne": "homodyne", "quantum_limit": "quantum"}
offsets = {
    name: [
        ns.continuous.time_offset(ns.Experiment.from_snr(c, 1), name)
        for c in strengths
    ]
    for name in readouts
}
largest = np.abs(list(offsets.values())).max()
say(
    f"""
    **The limits are good to {percent(largest / 5)} after five decay times, and to {percent(largest / 50, 1)} after fifty.** That is for
    homodyne detection and for the quantum limit, at any $C$, if the step is short enough: $|T_0|$ is at most {number(largest, 2)}.
    """
)

figure, (left, right) = book.panels(1, 2, height=3.2)
for i, (c, row) in enumerate(zip(snrs, grid, strict=True)):
    errors = [abs(ns.fisher.homodyne(e) / ns.splot.homodyne(e) - 1) for e in row]
    style = book.colour(i, points=True) | {"linestyle": "", "label": f"$C$ = {c:g}"}
    left.loglog(durations, errors, **style)
    rule = abs(ns.continuous.time_offset(row[0], "homodyne")) / np.array(durations)
    left.loglog(durations, rule, **book.limit(i, f"C = {c:g}"))
left.set(xlabel="$T$", ylabel=r"$|J^\mathrm{hom}/J^\mathrm{hom}_\mathrm{long} - 1|$")
left.legend(labelspacing=0.2, handletextpad=0.1)
right.axhline(0, color="0.7", linewidth=0.7)
for name, readout in readouts.items():
    label = name.replace("_", " ")
    right.semilogx(strengths, offsets[name], **book.colour(readout), label=label)
right.set(xlabel="$C$", ylabel="offset $T_0$")
right.legend(loc="lower right")
book.show(
    figure,
    "offset",
    r"""(a) The error of the long-time homodyne limit (points), against $|T_0|/T$ (dashed). At high $C$ the step adds an error of its own. (b) The offset $T_0$.
    A finite record costs homodyne detection information at low $C$, and gives it some at high $C$.""",
    alt="The relative error of the long-time limit against time, and the offset time against the signal-to-noise ratio.",
)

# %% [markdown]
# The reason is that, in Fourier modes, the covariance of a finite record differs from that of an endless one by just two
# simple terms. The same fact makes the library fast, and underlies the next two chapters.
#
# > **Note.** This part of the book goes beyond the paper. The results here are ours, not the paper's, though we
# > make no claim that they are new.
#
# ## A record is a circle, cut open
#
# Fourier modes would be exactly independent if the signal were periodic, with the period $T$. So let us make a periodic covariance, and see how far it is from the true one.
# Wrap $e^{-|\tau|}$ around a circle of length $T$, by adding copies of it that are shifted by every multiple of $T$. The shifted copies sum as two geometric series:
#
# $$
# \sum_{n=-\infty}^{\infty}e^{-|\tau+nT|} = e^{-|\tau|} + \frac{2\cosh\tau}{e^T-1},
# \qquad |\tau|\le T.
# $$
#
# The true matrix $F$, with the entries $e^{-|t_j-t_k|}$, is therefore a periodic one minus a multiple of
# $\cosh(t_j-t_k) = \cosh t_j\cosh t_k - \sinh t_j\sinh t_k$. Each of those two terms is a vector times its own transpose: a matrix of *rank one*.
#
# Now change to the orthonormal basis of $\cos\omega_mt$ and $\sin\omega_mt$, with time measured from the
# middle of the record. The periodic matrix becomes diagonal, with entries that we call $d_m$. The vector $\cosh t$ is even, so it has only cosine components. The vector $\sinh t$ is odd, and
# has only sine components. Call these $\alpha_m$ and $\beta_m$, after absorbing the constant multiple into them. So $F$ splits into one block for the cosines and one for the sines:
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
# Further geometric sums give the entries. As before, $k_m$ is $\tfrac12$ for a real mode, and otherwise 1.
#
# <a id="eq-entries"></a>
# $$
# \begin{aligned}
# d_m &= \frac{\sinh\delta t}{\cosh\delta t-\cos\omega_m\delta t},\\
# \alpha_m^2 &= \frac{k_m}{M}(1-e^{-T})\,d_m^2\,
# \frac{\cos^2(\omega_m\delta t/2)}{\cosh^2(\delta t/2)},\\
# \beta_m^2 &= \frac{k_m}{M}(1-e^{-T})\,d_m^2\,
# \frac{\sin^2(\omega_m\delta t/2)}{\sinh^2(\delta t/2)} .
# \end{aligned}
# \tag{How long 2}
# $$
#
# The signs of $\alpha_m$ and $\beta_m$ alternate. As $\delta t\to0$, $d_m\delta t$ becomes the spectrum $2/(1+\omega_m^2)$, and
# the last fractions in $\alpha_m^2$ and $\beta_m^2$ become $1$ and $\omega_m^2$.
#
# The vector $\beta$ has a plain meaning. A Fourier series repeats the record, and so joins its end to its beginning. The two do not match, so there is a *jump* at the join.
# A jump has sine components at every frequency, and they are all proportional to one random number, the size of the jump. That is what the term $\beta\beta^\top$ describes.
#
# <details>
# <summary>The geometric sums</summary>
#
# The eigenvalue of a periodic matrix is the Fourier sum of one row. Unwrapping the circle extends the sum over all
# lags, which makes two geometric series:
#
# $$
# \begin{aligned}
# d_m &= \sum_{j=-\infty}^\infty e^{-|j|\delta t+i\omega_mj\delta t}\\
# &= 2\operatorname{Re}\frac1{1-e^{(i\omega_m-1)\delta t}}-1.
# \end{aligned}
# $$
#
# One more gives both vectors. The times are symmetric about zero, and $\omega_mT = 2\pi m$, so
#
# $$
# \begin{aligned}
# &\sum_je^{(1+i\omega_m)t_j} = \frac{\sinh[(1+i\omega_m)T/2]}{\sinh[(1+i\omega_m)\delta t/2]}\\
# &= (-1)^md_m\sinh(T/2)\\
# &\qquad\times\Big[\frac{\cos(\omega_m\delta t/2)}{\cosh(\delta t/2)}-
# i\,\frac{\sin(\omega_m\delta t/2)}{\sinh(\delta t/2)}\Big].
# \end{aligned}
# $$
#
# Its real part is $\sum_j\cosh t_j\cos\omega_mt_j$, and its imaginary part is $\sum_j\sinh t_j\sin\omega_mt_j$. Square
# each, and multiply by $2k_m/M$ to normalise the mode and by the $2/(e^T-1)$ that stood before $\cosh\tau$. This
# gives $\alpha_m^2$ and $\beta_m^2$.
#
# </details>
#
# Nothing here needs the decay rate to be real. Each exponential in a covariance adds one rank-one term to each
# block, and an oscillator's covariance is a sum of two. So the library treats
# [oscillators and sums of signals](#chapters/signals) in the same way, at any length.
#
# ## One determinant
#
# Both the homodyne information and the quantum limit follow from one function, $\Lambda(C) = \ln\det(I + 4\mathcal N\delta t\,\Gamma)$. Let $\phi_j$ be the eigenvalues of $4\mathcal N\delta t\,\Gamma$, so that
# $\Lambda = \sum_j\ln(1+\phi_j)$. In terms of them, [(2.4)](#eq-j-hom) is $\theta^2J^\text{hom} = \tfrac12\sum\phi_j^2/(1+\phi_j)^2$, and [(2.59)](#eq-j-ec) is
# $\theta^2J^\text{EC} = \tfrac12\sum\phi_j/(2+\phi_j)$. Every $\phi_j$ is proportional to $C$, so differentiating $\Lambda$ gives just these sums:
#
# <a id="eq-from-determinant"></a>
# $$
# \begin{aligned}
# \theta^2J^\text{hom} &= -\tfrac12C^2\Lambda''(C),\\
# \theta^2J^\text{EC} &= \tfrac14C\,\Lambda'(C/2).
# \end{aligned}
# \tag{How long 3}
# $$
#
# The determinant of a diagonal matrix is the product of its entries. Adding a rank-one term multiplies that by a single factor, by the *matrix determinant lemma*:
#
# <a id="eq-determinant-lemma"></a>
# $$
# \det\big[\operatorname{diag}(a)\pm\beta\beta^\top\big] =
# \Big(1\pm\sum_m\frac{\beta_m^2}{a_m}\Big)\prod_ma_m .
# \tag{How long 4}
# $$
#
# Apply this to the cosine block and to the sine block. Then $\Lambda$ is a sum over modes plus the logarithms of two such factors, and no matrix is needed.
#
# As $\delta t\to0$ we can finish the sums. Let $\kappa^2 = 1+C$. The diagonal entries are then $1+Cd_m\delta t/2 = (\kappa^2+\omega_m^2)/(1+\omega_m^2)$. We need two standard results, which come from the product formula for $\sinh$ and run over all
# integers $m$:
#
# $$
# \begin{aligned}
# \prod_m\frac{\kappa^2+\omega_m^2}{1+\omega_m^2} &= \frac{\sinh^2(\kappa T/2)}{\sinh^2(T/2)},\\
# \sum_m\frac1{\kappa^2+\omega_m^2} &= \frac{T}{2\kappa}\coth\frac{\kappa T}2 .
# \end{aligned}
# $$
#
# The first is the determinant of the diagonal part. The second gives the sums in the two extra factors, once they are split into partial fractions. Those factors
# become $\tfrac12(1-e^{-T})[1+\kappa^{\mp1}\coth(\kappa T/2)]$, with the upper sign for the cosines. Multiply all three, and take the logarithm:
#
# <a id="eq-determinant"></a>
# $$
# \Lambda = (\kappa-1)T + \ln\frac{(\kappa+1)^2-(\kappa-1)^2e^{-2\kappa T}}{4\kappa}.
# \tag{How long 5}
# $$
#
# ## The offset
#
# <a id="the-answer"></a>The first term of [(How long 5)](#eq-determinant) grows with $T$, and gives the long-time limits. Once $\kappa T$ exceeds two or so, the exponential has died away, and the
# second term no longer depends on $T$. So the record's ends add a *fixed* amount of information, as if the record were longer by a time $T_0$, which may be negative. By [(How long 3)](#eq-from-determinant),
#
# <a id="eq-offset"></a>
# $$
# \begin{aligned}
# J &\approx J_\text{long}\,(1+T_0/T),\\
# T_0^\text{hom}(C) &= \frac{2(\kappa^2-\kappa-1)}{\kappa(\kappa+1)^2},\\
# T_0^\text{EC}(2C) &= \frac{\kappa-1}{\kappa(\kappa+1)} .
# \end{aligned}
# \tag{How long 6}
# $$
#
# The last line is for a signal of strength $2C$, because the quantum limit uses $\Lambda$ at half the signal's $C$.
#
# **Either long-time limit is good to about a fraction $\varepsilon$ beyond $T = |T_0|/\varepsilon$**, provided that this is more than $2/\kappa$.
# The largest $|T_0|$ is $\tfrac12$, for homodyne detection of a weak signal.
#
# ## Where the rule stops
#
# - **A coarse step.** The samples must follow all the signal that stands above the noise: $\kappa\,\delta t\le0.1$.
# - **Counting.** The rule says nothing of Stein's bound, which [converges more slowly for strong signals](#chapters/claims/strong-signals).
# - **Other signals.** A weak narrow line needs five decay times of its *amplitude*, however short its period.
#   [Rerun Fig. 1](#chapters/fisher/how-long-is-long-enough) with your own.
# - **Estimates.** An estimate need not reach its bound by then. For homodyne detection of a weak signal, that [takes far longer](#chapters/maximum_likelihood/fig-2-remade).
#
# ## Exercises
#
# **1.** At which $C$ does a finite record cost homodyne detection nothing, to order $1/T$?
#
# <details>
# <summary>Solution</summary>
#
# $T_0^\text{hom} = 0$ when $\kappa^2 = \kappa+1$. Then $\kappa$ is the golden ratio, and so is
# $C = \kappa^2-1$.
#
# </details>
#
# **2.** Derive $T_0^\text{hom} = -\tfrac12$ for a weak signal without the determinant.
#
# <details>
# <summary>Solution</summary>
#
# For small $C$ the shot noise dominates $\Sigma$, and [(2.4)](#eq-j-hom) is proportional to $\operatorname{tr}F^2$, the sum of the squares of all the entries of $F$. As $\delta t\to0$ that becomes
#
# $$
# \int_0^T\!\int_0^Te^{-2|t-t'|}\,dt\,dt' = T-\tfrac12(1-e^{-2T}).
# $$
#
# The long-time limit keeps only the $T$, so the record acts as if it were half a decay time shorter.
#
# </details>

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{2.4†}
# $$
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}
# \operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{2.59}
# $$

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/signals",
    "chapters/claims/strong-signals",
    "chapters/fisher/how-long-is-long-enough",
    "chapters/maximum_likelihood/fig-2-remade",
)
