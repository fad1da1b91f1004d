# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 9274e0470858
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
# When is a record long enough for the long-time formulas to hold? The paper finds numerically that
# about five decay times of the signal are enough. For its Ornstein–Uhlenbeck signal we can answer
# by hand. A record of length $T$ has the information that the long-time formula gives for a
# slightly different length, $T+T_0$. The *offset* $T_0$ comes from the record's two ends. So the
# formula is wrong by the fraction $|T_0|/T$ of its value.

# %% tags=["parameters"]
snrs = [0.01, 1, 10, 100]  # signal-to-noise ratios C
durations = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]  # observation times T
dt = 0.01  # time between samples

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt = book.check("how_long", snrs=snrs, durations=durations, dt=dt)

# %% tags=["hide-input"]
# The homodyne information, its long-time limit and its offset, at each C and T.
rows = []
for snr in snrs:
    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, dt)
        row = {"snr": snr, "duration": duration}
        row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
        row["homodyne_long"] = ns.splot.homodyne(e)  # Eq. (3.3)
        row["homodyne_offset"] = ns.continuous.time_offset(e, "homodyne")
        rows.append(row)

table = book.publish("how_long", rows, dt=dt)

# %% tags=["hide-input"]
# The two offsets of Eq. (How long 6), from very weak signals to very strong ones.
rows = []
for snr in np.geomspace(1e-3, 1e4, 141):
    # An offset is the same for any duration.
    e = ns.Experiment.from_snr(snr, duration=1)
    row = {"snr": snr}
    row["homodyne_offset"] = ns.continuous.time_offset(e, "homodyne")
    row["quantum_limit_offset"] = ns.continuous.time_offset(e, "quantum_limit")
    rows.append(row)

offsets = book.publish("how_long_offsets", rows)

# %% tags=["remove-input"]
# Say the answer.
largest = np.abs([offsets.homodyne_offset, offsets.quantum_limit_offset]).max()
say(
    f"""
    **The long-time formulas are good to {percent(largest / 5)} after five decay times, and to
    {percent(largest / 50, 1)} after fifty,** because $|T_0|$ is at most {number(largest, 2)}. This
    holds for the homodyne information and for the quantum limit, at any signal-to-noise ratio $C$,
    if the time step is [short enough](#Where-the-rule-stops).
    """
)

# %% tags=["hide-input", "drawing"]
# Draw the error of the long-time formula, and the offsets.
figure, (error_panel, offset_panel) = book.panels(1, 2, height=3.2)
for i, snr in enumerate(snrs):
    own = table[table.snr == snr]
    style = book.colour(i, points=True) | {"linestyle": "", "label": f"$C$ = {snr:g}"}
    error_panel.loglog(
        own.duration, abs(own.homodyne / own.homodyne_long - 1), **style
    )
    style = book.limit(i, f"C = {snr:g}")
    if len(durations) == 1:
        style |= {"marker": "_", "markersize": 24}
    error_panel.loglog(own.duration, abs(own.homodyne_offset) / own.duration, **style)
error_panel.set_xlabel("$T$")
error_panel.set_ylabel(r"$|J^\mathrm{hom}/J^\mathrm{hom}_\mathrm{long} - 1|$")
error_panel.legend(labelspacing=0.2, handletextpad=0.1)

offset_panel.axhline(0, color="0.7", linewidth=0.7)
style = book.colour("homodyne") | {"label": "homodyne"}
offset_panel.semilogx(offsets.snr, offsets.homodyne_offset, **style)
style = book.colour("quantum") | {"label": "quantum limit"}
offset_panel.semilogx(offsets.snr, offsets.quantum_limit_offset, **style)
offset_panel.set(xlabel="$C$", ylabel="offset $T_0$")
offset_panel.legend(loc="lower right")

guides = "Dashed lines" if len(durations) > 1 else "Bars"
caption = rf"""(a) Points are the relative error of the long-time formula for the homodyne
information, at $\delta t$ = {number(dt, None)}. {guides} are the rule $|T_0|/T$, which does not
cover the error of a very short record or of a long step. (b) The offset $T_0$. Where it is
negative, a finite record has less information than the long-time formula says. Where it is
positive, the record has more."""
alt = """The relative error of the long-time limit against time, and the offset time against the
signal-to-noise ratio."""
book.show(figure, "offset", caption, alt)

# %% [markdown]
# Why is the answer so simple? In the basis of Fourier modes, the covariance matrix of a finite
# record is a diagonal matrix plus just two simple terms, which come from the record's ends. This
# chapter derives that form, and then the offset. The same form makes our library fast, and the next
# two chapters build on it.
#
# > **Note.** This part of the book goes beyond the paper. The results here are ours, not the
# > paper's, though we make no claim that they are new.
#
# ## A record is a circle, cut open
#
# The Fourier modes would be exactly independent if the signal repeated with the period $T$, as if
# time ran around a circle. So let us make a periodic covariance, and see how it differs from the
# true one, which is $e^{-|\tau|}$ for a variance of 1. Add up copies of $e^{-|\tau|}$ that are
# shifted by every multiple of $T$. The copies on either side form a geometric series, and the total
# is
#
# $$
# \sum_{n=-\infty}^{\infty}e^{-|\tau+nT|} = e^{-|\tau|} + \frac{2\cosh\tau}{e^T-1},
# \qquad |\tau|\le T.
# $$
#
# The true covariance matrix $F$ has the entries $e^{-|t_j-t_k|}$. It is therefore the periodic
# matrix minus $2/(e^T-1)$ times the matrix with the entries
# $\cosh(t_j-t_k) = \cosh t_j\cosh t_k - \sinh t_j\sinh t_k$. Each of those two products is a vector
# times its own transpose, which is called a matrix of *rank one*.
#
# Now change to the orthonormal basis of $\cos\omega_mt$ and $\sin\omega_mt$, with time measured
# from the middle of the record. The periodic matrix becomes diagonal, with entries that we call
# $d_m$. The vector $\cosh t$ is even in time, so it has only cosine components. The vector
# $\sinh t$ is odd, and has only sine components. Multiply these components by $\sqrt{2/(e^T-1)}$,
# and call them $\alpha_m$ and $\beta_m$. No term links a cosine to a sine, so $F$ splits into two
# blocks:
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
# The entries follow from more geometric sums. The weight $k_m$ is $\tfrac12$ for $m = 0$ and for
# $m = M/2$, where $M$ is the number of samples, and is otherwise 1.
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
# The signs of $\alpha_m$ and $\beta_m$ alternate with $m$. As $\delta t\to0$, the product
# $d_m\delta t$ becomes the spectrum $2/(1+\omega_m^2)$. The last fraction in $\alpha_m^2$ then
# becomes 1, and the last in $\beta_m^2$ becomes $\omega_m^2$.
#
# The vector $\beta$ has a plain meaning. A Fourier series repeats the record, and so joins its end
# to its beginning. The signal's last and first values differ, so there is a *jump* at the join. A
# jump has sine components at every frequency, and they are all proportional to one random number,
# the size of the jump. So these components are correlated with each other, and the term
# $\beta\beta^\top$ is their covariance.
#
# <details>
# <summary>The geometric sums</summary>
#
# Each eigenvalue of a periodic matrix is a Fourier sum of one of its rows. Our row is itself a sum
# of shifted copies, so the Fourier sum runs over all lags. The positive and the negative lags each
# make a geometric series:
#
# $$
# \begin{aligned}
# d_m &= \sum_{j=-\infty}^\infty e^{-|j|\delta t+i\omega_mj\delta t}\\
# &= 2\operatorname{Re}\frac1{1-e^{(i\omega_m-1)\delta t}}-1.
# \end{aligned}
# $$
#
# One more geometric sum gives both $\alpha$ and $\beta$. The times $t_j$ are symmetric about zero,
# and $\omega_mT = 2\pi m$, so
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
# The real part of this sum is $\sum_j\cosh t_j\cos\omega_mt_j$, and its imaginary part is
# $\sum_j\sinh t_j\sin\omega_mt_j$. Square each part. Multiply by $2k_m/M$, which normalises the
# mode, and by the factor $2/(e^T-1)$ that stood before $\cosh\tau$. This gives $\alpha_m^2$ and
# $\beta_m^2$.
#
# </details>
#
# The same steps work for a complex decay rate, and an oscillator's covariance is a sum of two
# exponentials with such rates. Each exponential in a covariance adds one rank-one term to each
# block. So the library treats [oscillators and sums of signals](#chapters/signals) in the same way,
# for a record of any length.
#
# ## One determinant
#
# Both the homodyne information and the quantum limit follow from one function of $C$, namely
# $\Lambda(C) = \ln\det(I + 4\mathcal N\delta t\,\Gamma)$. Here $\mathcal N$ is the photon flux, and
# $\Gamma = \theta F$ is the signal's covariance matrix. Let $\phi_j$ be the eigenvalues of
# $4\mathcal N\delta t\,\Gamma$, so that $\Lambda = \sum_j\ln(1+\phi_j)$. In terms of them,
# [(2.4)](#eq-j-hom) is $\theta^2J^\text{hom} = \tfrac12\sum\phi_j^2/(1+\phi_j)^2$, and
# [(2.59)](#eq-j-ec) is $\theta^2J^\text{EC} = \tfrac12\sum\phi_j/(2+\phi_j)$. Every $\phi_j$ is
# proportional to $C$, so the derivatives of $\Lambda$ by $C$ give just these two sums:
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
# So we need the determinant. For a diagonal matrix it is the product of the entries. Adding a
# rank-one term multiplies that product by a single factor, by the *matrix determinant lemma*:
#
# <a id="eq-determinant-lemma"></a>
# $$
# \det\big[\operatorname{diag}(a)\pm\beta\beta^\top\big] =
# \Big(1\pm\sum_m\frac{\beta_m^2}{a_m}\Big)\prod_ma_m .
# \tag{How long 4}
# $$
#
# Apply this to the cosine block and to the sine block. Then $\Lambda$ is a sum over the modes plus
# the logarithms of two such factors, and we can compute it without forming a matrix.
#
# As $\delta t\to0$ we can do the sums over the modes by hand. Let $\kappa = \sqrt{1+C}$. The
# diagonal entries are then $a_m = 1+Cd_m\delta t/2 = (\kappa^2+\omega_m^2)/(1+\omega_m^2)$. We need
# two standard results, which come from the product formula for $\sinh$ and run over all integers
# $m$:
#
# $$
# \begin{aligned}
# \prod_m\frac{\kappa^2+\omega_m^2}{1+\omega_m^2} &= \frac{\sinh^2(\kappa T/2)}{\sinh^2(T/2)},\\
# \sum_m\frac1{\kappa^2+\omega_m^2} &= \frac{T}{2\kappa}\coth\frac{\kappa T}2 .
# \end{aligned}
# $$
#
# The first line is the determinant of the diagonal part. The second gives the sums in the two
# factors from the lemma, once we split their terms into partial fractions. Those factors become
# $\tfrac12(1-e^{-T})[1+\kappa^{\mp1}\coth(\kappa T/2)]$, with the upper sign for the cosines.
# Multiply the first line by both factors, and take the logarithm:
#
# <a id="eq-determinant"></a>
# $$
# \Lambda = (\kappa-1)T + \ln\frac{(\kappa+1)^2-(\kappa-1)^2e^{-2\kappa T}}{4\kappa}.
# \tag{How long 5}
# $$
#
# The functions `ns.continuous.homodyne` and `ns.continuous.quantum_limit` differentiate this
# formula, to give the informations of a continuous record of any length.
#
# ## The offset
#
# <a id="the-answer"></a>The first term of [(How long 5)](#eq-determinant) is proportional to $T$,
# and gives the long-time formulas. Once $\kappa T$ exceeds about 2, the exponential is negligible,
# and the second term does not depend on $T$. So the record's ends add a *fixed* amount of
# information, as if the record were longer by a time $T_0$, which may be negative. Putting both
# terms into [(How long 3)](#eq-from-determinant) gives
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
# In both lines $\kappa = \sqrt{1+C}$. The last line is the offset at the signal-to-noise ratio
# $2C$, because the quantum limit takes $\Lambda$ at half the signal's ratio. The function
# `ns.continuous.time_offset` computes either offset.
#
# **So either long-time formula is good to about a fraction $\varepsilon$ beyond the time
# $T = |T_0|/\varepsilon$,** provided that this time is more than $2/\kappa$. The largest $|T_0|$ is
# $\tfrac12$, for homodyne detection of a weak signal.
#
# ## Where the rule stops
#
# - **A long step.** The rule is for a continuous record. The signal stands above the noise up to a
#   frequency of about $\kappa$, and the samples must follow it, so we need
#   $\kappa\,\delta t\le0.1$. The step then changes the information by less than 1%. That error does
#   not fall as $T$ grows, so in a long enough record it exceeds $|T_0|/T$.
# - **Counting.** The rule does not cover Stein's bound on the information of counting. For a strong
#   signal that bound [approaches its limit more slowly](#chapters/claims/strong-signals).
# - **Other signals.** For a weak oscillation with a narrow spectral line, 10% takes five decay
#   times of the oscillation's *amplitude*, however short its period is. You can
#   [rerun Fig. 1](#chapters/fisher/how-long-is-long-enough) with your own signal.
# - **Estimates.** The rule is about the information, which only sets a floor on the error of an
#   unbiased estimate. For homodyne detection of a weak signal, the actual error
#   [takes far longer](#chapters/maximum_likelihood/fig-2-remade) to settle at that floor.
#
# ## Exercises
#
# **1.** At which $C$ is the long-time formula for homodyne detection right to order $1/T$?
#
# <details>
# <summary>Solution</summary>
#
# We need $T_0^\text{hom} = 0$, which means $\kappa^2 = \kappa+1$. So $\kappa$ is the golden ratio,
# $(1+\sqrt5)/2$. Then $C = \kappa^2-1 = \kappa$ is the golden ratio too, about 1.62.
#
# </details>
#
# **2.** Derive $T_0^\text{hom} = -\tfrac12$ for a weak signal without the determinant.
#
# <details>
# <summary>Solution</summary>
#
# For small $C$ the record's covariance matrix $\Sigma$ is nearly all shot noise, a multiple of $I$.
# So [(2.4)](#eq-j-hom) is proportional to $\operatorname{tr}F^2$, the sum of the squares of all the
# entries of $F$. As $\delta t\to0$ that sum becomes proportional to
#
# $$
# \int_0^T\!\int_0^Te^{-2|t-t'|}\,dt\,dt' = T-\tfrac12(1-e^{-2T}).
# $$
#
# The long-time formula keeps only the term $T$. Once the exponential has died away, the record
# therefore acts as if it were half a decay time shorter.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`how_long`** has a row for each `snr` and `duration`. Each information is about the variance.
#
# - `homodyne`: the Fisher information of homodyne detection, Eq. (2.4).
# - `homodyne_long`: its long-time limit, Eq. (3.3).
# - `homodyne_offset`: the offset T₀. In a long continuous record, the information is 1 + T₀/T times
#   its limit.
#
# **`how_long_offsets`** has the curves of panel (b), over a wide range of `snr`.
#
# - `homodyne_offset`, `quantum_limit_offset`: the offset of the homodyne information, and of the
#   quantum limit.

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
