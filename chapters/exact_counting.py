# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: c1a785764e9d
#       format: 1
#       notes: 73f30a922b1f
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The exact counting likelihood
#
# Does counting always measure the variance better than homodyne detection? The paper has no likelihood for counts in a finite time, so it can only
# bracket their information. For the OU signal we find that likelihood, and with it the answer. These results go beyond the paper.

# %% tags=["parameters", "remove-cell"]
snrs = [1, 10, 100]  # signal-to-noise ratios C; the map has its own grid
durations = [0.1, 0.3, 1, 2, 5, 15]  # observation times T
dt = 0.01  # time between samples
trials = 800  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from matplotlib.colors import LinearSegmentedColormap

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "exact_counting", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)


# %% tags=["hide-input"]
def stein_over_homodyne(c, t):
    e = ns.Experiment.from_snr(c, t, dt=0.01)
    return ns.fisher.counting_bound(e) / ns.fisher.homodyne(e)


def counting_over_homodyne(c, t):
    """The ratio, and its standard error. Where counting surely wins, few trials will do."""
    e = ns.Experiment.from_snr(c, t, dt=0.01)
    homodyne = ns.fisher.homodyne(e)
    lower = ns.fisher.counting_bound(e)
    if ns.fisher.quantum_limit(e) < 1.01 * lower:  # the two bounds give the answer
        return lower / homodyne, 0.0
    in_doubt = lower < 1.02 * homodyne
    found = ns.fisher.counting(e, trials if in_doubt else 10 + trials // 10, seed)
    return found.value / homodyne, found.standard_error / homodyne


def ties(snrs, ratios):
    """For each column, the least C at which it falls to 1; infinite if it never does."""
    found = np.full(ratios.shape[1], np.inf)
    for j in np.flatnonzero(ratios.min(axis=0) < 1):
        first = np.argmax(ratios[:, j] < 1)
        pair = [first, max(first - 1, 0)]
        found[j] = np.exp(np.interp(1, ratios[pair, j], np.log(snrs)[pair]))
    return found


strengths = [10, 30, 100, 200, 400, 1000]
times = [0.1, 0.2, 0.5, 1, 2, 3, 5, 10]
results = np.array([[counting_over_homodyne(c, t) for t in times] for c in strengths])
ratio = results[..., 0]
ratio_error = results[..., 1]
low, tie, high = (ties(strengths, ratio + z * ratio_error) for z in (-1.96, 0, 1.96))
fine_snrs, fine_times = np.geomspace(80, 1500, 7), np.geomspace(0.3, 10, 18).round(2)
bounds = [[stein_over_homodyne(c, t) for t in fine_times] for c in fine_snrs]
proved = ties(fine_snrs, np.array(bounds))

# %% [markdown]
# ## Where homodyne detection wins

# %% tags=["remove-input"]
c, t = 1000, 2
share, doubt = results[strengths.index(c), times.index(t)]
# The standard error misses the rare large jumps, most of all with few trials.
lost = trials >= 200 and share + 3 * doubt < 1
say(
    f"""
    **{"Homodyne detection can win, if the signal is strong and the record lasts only a few decay times." if lost else "These trials are too few to name a winner."}** At
    $C$ = {c} and $T$ = {t}, counting has about {number(share, 1)} of the homodyne
    information. Below $C$ = {10 * int(proved.min() / 10)}, counting is proved to win at every time on the map. The paper claims the
    advantage for weak signals, and that claim stands.
    """
)

# %% tags=["hide-input"]
figure, (panel,) = book.panels(1, 1, height=3.9)
blue, orange = (book.colour(r)["color"] for r in ("homodyne", "counting"))
winner = LinearSegmentedColormap.from_list("winner", [blue, "white", orange])
shades = {"cmap": winner, "vmin": 0.4, "vmax": 1.6, "rasterized": True}
mesh = panel.pcolormesh(
    times, strengths, ratio, shading="gouraud", **shades, label="_counting / homodyne"
)
found = np.isfinite(tie)
ends = np.minimum(np.transpose([low, high]), strengths[-1])[found]
style = {"color": "0.25", "marker": "o", "label": "a tie"}
book.points(panel, np.compress(found, times), tie[found], ends, **style)
panel.plot(fine_times, proved, "--", color="0.25", label="a tie with Stein's bound")
panel.text(2.5, 650, "homodyne wins", ha="center")
panel.text(0.22, 100, "counting wins", ha="center")
panel.set(xscale="log", yscale="log", xlabel="$T$", ylabel="$C$")
panel.set(xlim=(times[0], times[-1]), ylim=(strengths[0], strengths[-1]))
figure.colorbar(mesh, label="counting / homodyne", extend="max")
book.legend(figure)
book.show(
    figure,
    "crossover",
    rf"""The information of counting over that of homodyne detection, at $\delta t$ = 0.01, interpolated between {ratio.size} points
    whose standard errors reach {number(ratio_error.max(), 1)}. Bars are 95% intervals. Below the dashed line,
    Stein's bound proves that counting wins, with no simulation.""",
    alt="A map over observation time and signal-to-noise ratio. Homodyne detection wins in a U-shaped region of strong signals and intermediate times.",
)

# %% [markdown]
# For a strong signal and a long record, counting leads by a factor of only $\sqrt2$: divide [(3.4)](#eq-j-count-long)
# by [(3.3)](#eq-j-hom-long). A short record can cost it more than that.
#
# Counting itself is not to blame. In independent modes, such as [the eigenmodes](#chapters/eigenmodes) of the signal's covariance, it always wins. A real mode with the mean count $x/2$ adds $\tfrac12x/(1+x)$ to the counter's $\theta^2J$, and
# only $\tfrac12[2x/(1+2x)]^2$ to the homodyne detector's. But **the Fourier modes of a short record are not independent.** The jump between the record's ends leaks light into all of them. By
# [(How long 2)](#eq-entries), the leak in a high mode is the fraction $(1-e^{-T})/T$ of that mode's long-time mean count.
#
# That fraction is the same in every mode, so to a counter a large jump looks just like a large $\theta$. The signal's own light fluctuates independently in each mode, and
# averages out over many modes. The leak does not, since it is one random number shared by them all. A homodyne
# detector keeps the amplitudes with their signs, so it can measure the jump and subtract it.
#
# This explains why the boundary rises on both sides. In a very short record nearly all the light is in mode 0, which has no sine for
# the jump to leak into. In a long record the leak's share falls as $1/T$, and it takes an ever stronger signal for
# counting to lose. Stein's bound shows that the $C$ at which the two readouts tie rises at least this fast (see exercise 3):
#
# <a id="eq-crossover"></a>
# $$
# C_\text{tie} \gtrsim T^2 \qquad (T\gg1,\ \delta t\to0).
# \tag{Exact counting 1}
# $$
#
# The map is for measuring the OU signal with [an ideal counter](#docs/limits/what-the-model-leaves-out). [Other signals](#chapters/signals) leak differently, and
# enough dark counts hand even a weak signal to homodyne detection. [Detecting](#chapters/detection) a signal is another question, in which the leak costs an ideal counter nothing (exercise 1).
#
# ## The exact information
#
# The information is the mean square of the score, the slope of the log-likelihood that we derive below. Averaging that over simulated counts would be noisy, and we already know most of it exactly. Stein's bound
# [(2.19)](#eq-stein) is the variance of the best fit to the score that is linear in the counts. A least-squares fit is uncorrelated with what it leaves over,
# so their variances add:
#
# <a id="eq-exact-information"></a>
# $$
# J^\text{count} = J^\text{Stein} + \mathbb E\big[(\text{score}-\text{linear fit})^2\big].
# \tag{Exact counting 2}
# $$
#
# `ns.fisher.counting` simulates only the small second term. With it we can see what lies between the paper's two bounds.

# %%
grid = [[ns.Experiment.from_snr(c, t, dt) for t in durations] for c in snrs]
simulated = np.array(
    [[ns.fisher.counting(e, trials, seed) for e in row] for row in grid]
)
exact = simulated[..., 0]
error = simulated[..., 1]  # the standard error of each
stein = np.array([[ns.fisher.counting_bound(e) for e in row] for row in grid])
quantum = np.array([[ns.fisher.quantum_limit(e) for e in row] for row in grid])

# %% tags=["hide-input"]
figure, (panel,) = book.panels(1, 1, height=3.5)
panel.axhline(1, **book.colour("quantum") | {"linestyle": "-"})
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
    {book.measured(exact[at] / quantum[at], error[at] / quantum[at])}.
    """,
    "On this grid the bounds all but coincide, so neither is loose."
    if missed is None
    else f"""
    The looseness of Stein's bound explains {percent(missed)} of the gap, and the rest is a real shortfall of the spectrometer:
    [another measurement](#chapters/eigenmodes) reaches the quantum limit.
    **As an estimate of the counting information there, {"the quantum limit" if missed < 0.5 else "Stein's bound"} is
    the looser of the two.**
    """,
)

# %% [markdown]
# ## Derivation
#
# We want the probability $P(n)$ that the counts $N_0, N_1, \dots$ take the values $n = (n_0, n_1, \dots)$. The plan is to find their generating function, to write it as an average over
# independent modes, and to expand it.
#
# First, some notation. Multiply $d_m$, $\alpha_m^2$ and $\beta_m^2$ of [(How long 2)](#eq-entries) by $2\mathcal N\delta t\,\theta$, which turns them into numbers of
# photons, and call the results $x_m$, $x_m^-$ and $x_m^+$. The first is the long-time mean count, the $x_m$ of [(2.32–2.35)](#eq-bose-einstein). The
# other two measure the light that the record's ends take from the cosine and add to the sine.
#
# **Step 1: the generating function.** This is the average of $\prod_m\zeta_m^{N_m}$, with one variable $\zeta_m$ for each mode. Expand it in powers of the $\zeta_m$, and the coefficient of $\prod_m\zeta_m^{n_m}$ is $P(n)$.
# The counts are Poisson, with means that are squares of Gaussian amplitudes, so the average is a Gaussian integral. It gives a determinant, and each of the covariance's [two rank-one terms](#chapters/how_long) adds one factor to that:
#
# <a id="eq-generating-function"></a>
# $$
# \begin{aligned}
# \mathbb E\prod_m\zeta_m^{N_m} = {}&\prod_m(1+x_m-\zeta_mx_m)^{-k_m}\\
# &\times\Big(p_-+\sum_m\frac{x_m^-v_m}{x_m(1+x_m)}\Big)^{-1/2}\\
# &\times\Big(p_+-\sum_m\frac{x_m^+v_m}{x_m(1+x_m)}\Big)^{-1/2},
# \end{aligned}
# \tag{Exact counting 3}
# $$
#
# where
#
# $$
# v_m = \frac{\zeta_mx_m}{1+x_m-\zeta_mx_m}, \quad p_\mp = 1\mp\sum_m\frac{x_m^\mp}{1+x_m}.
# $$
#
# The first line is a product over modes, and alone it would give the paper's independent counts. Each of the two brackets holds a sum over the modes, and so couples them all.
#
# <details>
# <summary>The Gaussian integral, step by step</summary>
#
# Let the vector $y$ hold the signal's cosine and sine amplitudes. Given $y$, the count $N_m$ is Poisson with
# mean $\mathcal N\delta t\,(y_{m,\text{cos}}^2+y_{m,\text{sin}}^2)$, and a Poisson count has
# $\mathbb E\,\zeta^N = e^{-(1-\zeta)\,\text{mean}}$. The generating function is therefore $\mathbb E\,e^{-y^\top Ky/2}$,
# where $K$ is diagonal with the entries $2\mathcal N\delta t\,(1-\zeta_m)$.
#
# For Gaussian $y$ this is $\det(I+K\operatorname{Cov}y)^{-1/2}$. The covariance has the two blocks of
# [(How long 1)](#eq-rank-two), times $\theta$. By [(How long 4)](#eq-determinant-lemma) their determinants are
#
# $$
# \begin{aligned}
# &\prod_m\big[1+(1-\zeta_m)x_m\big]\\
# &\times\Big[1\mp\sum_m\frac{(1-\zeta_m)\,x_m^\mp}{1+(1-\zeta_m)x_m}\Big],
# \end{aligned}
# $$
#
# with the upper sign for the cosines. Mode $m$ occurs in $2k_m$ of the two blocks, which gives the power
# $-k_m$. It remains to separate what depends on $\zeta_m$:
#
# $$
# \frac{1-\zeta_m}{1+(1-\zeta_m)x_m} = \frac1{1+x_m}-\frac{v_m}{x_m(1+x_m)} .
# $$
#
# </details>
#
# **Step 2: uncouple the modes.** If the sum in each bracket stood in an exponent, it would split into one factor for each mode. A Gaussian integral puts it there:
# for a standard normal $u$, $(1+a)^{-1/2} = \mathbb E\,e^{-au^2/2}$. Take $p_\mp$ out of each
# bracket, and use this with a variable $u$ for the first and $w$ for the second. The two brackets become the average over $u$ and $w$ of
# $(p_-p_+)^{-1/2}\prod_me^{-a_mv_m}$, with
#
# $$
# a_m = \frac{x_m^-u^2/p_--x_m^+w^2/p_+}{2x_m(1+x_m)}.
# $$
#
# At fixed $u$ and $w$, the whole generating function is now a product over modes.
#
# **Step 3: read off the probabilities.** Mode $m$ has the factor $(1+x_m-\zeta_mx_m)^{-k_m}e^{-a_mv_m}$. Put $t = \zeta_mx_m/(1+x_m)$, so that $v_m = t/(1-t)$. Apart from a constant, the factor is then the generating function of the Laguerre
# polynomials, $(1-t)^{-k}e^{-at/(1-t)} = \sum_n\operatorname{Lag}_n^{(k-1)}(a)\,t^n$. With $a = 0$ the same expansion gives the long-time law. Dividing by that case takes care of the constants:
#
# <a id="eq-exact-counts"></a>
# $$
# P(n) = \frac{P_\text{long}(n)}{\sqrt{p_-p_+}}\;
# \mathbb E_{u,w}\prod_m
# \frac{\operatorname{Lag}_{n_m}^{(k_m-1)}(a_m)}{\operatorname{Lag}_{n_m}^{(k_m-1)}(0)},
# \tag{Exact counting 4}
# $$
#
# where $P_\text{long}$ is the product of [(2.32–2.35)](#eq-bose-einstein) over the modes. An empty mode contributes a
# factor of 1, so the cost depends on the photons seen, not on $M$.
#
# <a id="checks"></a>The project's tests compare [(Exact counting 4)](#eq-exact-counts) with the Fock-state probabilities of the Gaussian state, and with an average over simulated signals.
#
# ## Exercises
#
# **1.** What is the probability of seeing no photon at all? Relate it to [(How long 5)](#eq-determinant).
#
# <details>
# <summary>Solution</summary>
#
# It is [(Exact counting 3)](#eq-generating-function) at $\zeta = 0$, which is
# $\det(I+2\mathcal N\delta t\,\Gamma)^{-1/2} = e^{-\Lambda(C/2)/2}$. It is the same for any choice of modes, and is all that
# [a search for the signal](#chapters/detection) needs.
#
# </details>
#
# **2.** Evaluate [(Exact counting 4)](#eq-exact-counts) for a single photon in a mode $m$.
#
# <details>
# <summary>Solution</summary>
#
# The ratio of polynomials is $1-a_m/k_m$, and $\mathbb E\,u^2 = \mathbb E\,w^2 = 1$. So the probability is
#
# $$
# \frac{P(0)}{1+x_m}\Big[k_mx_m-\frac{x_m^-/p_--x_m^+/p_+}{2(1+x_m)}\Big].
# $$
#
# For a weak signal this becomes $k_mx_m-(x_m^--x_m^+)/2$, the mean count.
#
# </details>
#
# **3.** Estimate the factor in [(Exact counting 1)](#eq-crossover) at which Stein's bound ties.
#
# <details>
# <summary>Solution</summary>
#
# The leak multiplies the mean count of every bright mode by $1+w^2/T$, for one standard normal $w$. An estimate that is linear in the counts takes that for a change in $\theta$. Since $w^2$ has the variance 2, this adds
# $2\theta^2/T^2$ to the estimate's variance.
#
# Without the leak, [(3.3)](#eq-j-hom-long) and
# [(3.4)](#eq-j-count-long) give the variances $8\theta^2/(T\sqrt C)$ for homodyne detection and $4\sqrt2\,\theta^2/(T\sqrt C)$ for counting, at large $C$. The leak uses up the difference
# at $C = (4-2\sqrt2)^2T^2\approx1.4\,T^2$.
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
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{3.3}
# $$
#
# <a id="eq-bose-einstein"></a>
# $$
# \begin{gathered}
# P(n) = \binom{n+k_m-1}{n}\frac{x_m^n}{(1+x_m)^{n+k_m}},\\
# x_m = 2\mathcal NS_X(\omega_m).
# \end{gathered}
# \tag{2.32–2.35}
# $$
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{3.4}
# $$
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{2.19}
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
# <a id="eq-determinant-lemma"></a>
# $$
# \det\big[\operatorname{diag}(a)\pm\beta\beta^\top\big] =
# \Big(1\pm\sum_m\frac{\beta_m^2}{a_m}\Big)\prod_ma_m .
# \tag{How long 4}
# $$
#
# <a id="eq-determinant"></a>
# $$
# \Lambda = (\kappa-1)T + \ln\frac{(\kappa+1)^2-(\kappa-1)^2e^{-2\kappa T}}{4\kappa}.
# \tag{How long 5}
# $$

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/eigenmodes",
    "docs/limits/what-the-model-leaves-out",
    "chapters/signals",
    "chapters/detection",
    "chapters/how_long",
)
