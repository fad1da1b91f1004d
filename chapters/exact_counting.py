# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 852572f9fcfd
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
# Does counting always measure a signal's variance better than homodyne detection? The paper has no
# likelihood for the counts in a record of finite length. So it knows only that their information
# lies between two bounds: Stein's bound below, and the quantum limit above. For the paper's
# Ornstein–Uhlenbeck (OU) signal we find that likelihood, and from it the information itself. These
# results go beyond the paper.

# %% tags=["parameters"]
snrs = [1, 10, 100]  # signal-to-noise ratios C; the map has its own grid
durations = [0.1, 0.3, 1, 2, 5, 15]  # observation times T
dt = 0.01  # time between samples
trials = 800  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np
from matplotlib.colors import LinearSegmentedColormap

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "exact_counting", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% [markdown]
# ## Where homodyne detection wins
#
# The map in this section has the book's own grid of signal-to-noise ratios $C$ and observation
# times $T$. The parameters `snrs`, `durations` and `dt` set the points of
# [the next section](#The-exact-information).

# %% tags=["hide-input"]
# The map: the exact information of counting, divided by that of homodyne detection.
MAP_SNRS = [10, 30, 100, 200, 400, 1000]
MAP_TIMES = [0.1, 0.2, 0.5, 1, 2, 3, 5, 10]
MAP_DT = 0.01

rows = []
for snr in MAP_SNRS:
    for duration in MAP_TIMES:
        e = ns.Experiment.from_snr(snr, duration, MAP_DT)
        homodyne = ns.fisher.homodyne(e)  # Eq. (2.4)
        stein = ns.fisher.counting_bound(e)  # Eq. (2.19)

        # The simulation is slow, so we spend the trials where the winner is in doubt.
        if ns.fisher.quantum_limit(e) < 1.01 * stein:
            trials_here = 0  # the two bounds give the answer to 1%
        elif stein >= 1.02 * homodyne:
            trials_here = 10 + trials // 10  # counting is sure to win
        else:
            trials_here = trials

        row = {"snr": snr, "duration": duration, "trials": trials_here}
        row |= {"lead": stein / homodyne, "lead_error": 0.0}
        if trials_here:
            counting = ns.fisher.counting(e, trials_here, seed)  # (Exact counting 2)
            row["lead"] = counting.value / homodyne
            row["lead_error"] = counting.standard_error / homodyne
        rows.append(row)

lead_map = book.publish("exact_counting_map", rows, dt=MAP_DT, seed=seed)


# %% tags=["hide-input"]
# At each time on the map, the C at which the two readouts have the same information.
def first_tie(snrs, leads):
    """The lowest C at which the lead falls to 1, interpolated in log C."""
    for i in range(1, len(snrs)):
        if leads[i] < 1:
            pair = [i, i - 1]
            return np.exp(np.interp(1, leads[pair], np.log(snrs)[pair]))
    return np.inf


rows = []
for duration in MAP_TIMES:
    column = lead_map[lead_map.duration == duration]
    margin = 1.96 * column.lead_error  # for a 95% interval
    row = {"duration": duration}
    row["tie"] = first_tie(column.snr, column.lead)
    row["tie_low"] = first_tie(column.snr, column.lead - margin)
    row["tie_high"] = first_tie(column.snr, column.lead + margin)
    rows.append(row)

ties = book.publish("exact_counting_ties", rows, dt=MAP_DT, trials=trials, seed=seed)

# %% tags=["hide-input"]
# The same for Stein's bound. It needs no simulation, so its grid can be finer.
fine_snrs = np.geomspace(80, 1500, 7)

rows = []
for duration in np.geomspace(0.3, 10, 18).round(2):
    leads = []
    for snr in fine_snrs:
        e = ns.Experiment.from_snr(snr, duration, MAP_DT)
        leads.append(ns.fisher.counting_bound(e) / ns.fisher.homodyne(e))
    rows.append({"duration": duration, "tie": first_tie(fine_snrs, np.array(leads))})

stein_ties = book.publish("exact_counting_stein_ties", rows, dt=MAP_DT)

# %% tags=["remove-input"]
# Say the answer.
ENOUGH_TRIALS = 200  # fewer miss the rare extreme records, and understate the error
(example,) = lead_map[(lead_map.snr == 1000) & (lead_map.duration == 2)]
homodyne_wins = trials >= ENOUGH_TRIALS and example.lead + 3 * example.lead_error < 1
if homodyne_wins:
    verdict = """Homodyne detection can measure the variance better than counting, if the signal is
    strong and the record lasts only a few decay times."""
else:
    verdict = "These trials are too few to show where homodyne detection wins."

proved_below = 10 * int(stein_ties.tie.min() / 10)  # rounded down, to stay true
say(
    f"""
    **{verdict}** At $C$ = {example.snr} and $T$ = {number(example.duration, None)}, the simulation
    gives counting about {percent(example.lead, 1)} of the homodyne information. Below
    $C$ = {proved_below}, Stein's bound proves that counting wins at every time on the map. The
    paper claims an advantage for weak signals, and that claim stands.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw the map.
figure, (panel,) = book.panels(1, 1, height=3.9)
blue = book.colour("homodyne")["color"]
orange = book.colour("counting")["color"]
winner = LinearSegmentedColormap.from_list("winner", [blue, "white", orange])
shades = dict(cmap=winner, vmin=0.4, vmax=1.6, shading="gouraud", rasterized=True)
leads = [lead_map.lead[lead_map.snr == snr] for snr in MAP_SNRS]
mesh = panel.pcolormesh(MAP_TIMES, MAP_SNRS, leads, **shades)
mesh.set_label("_counting / homodyne")
figure.colorbar(mesh, label="counting / homodyne", extend="max")

on_map = ties[np.isfinite(ties.tie)]
ends = np.transpose([on_map.tie_low, np.minimum(on_map.tie_high, MAP_SNRS[-1])])
dots = {"color": "0.25", "marker": "o", "label": "a tie"}
book.points(panel, on_map.duration, on_map.tie, ends, **dots)
dashed = {"color": "0.25", "linestyle": "--", "label": "a tie with Stein's bound"}
panel.plot(stein_ties.duration, stein_ties.tie, **dashed)

panel.text(0.22, 100, "counting wins", ha="center")
if homodyne_wins:
    panel.text(2.5, 650, "homodyne wins", ha="center")
panel.set(xscale="log", xlabel="$T$", xlim=(MAP_TIMES[0], MAP_TIMES[-1]))
panel.set(yscale="log", ylabel="$C$", ylim=(MAP_SNRS[0], MAP_SNRS[-1]))

caption = rf"""Which readout measures the variance better? The colour is the information of counting
divided by that of homodyne detection, at $\delta t$ = {MAP_DT}. It is interpolated between
{len(lead_map)} points, whose largest standard error is {number(lead_map.lead_error.max(), 1)}. The
dots mark a *tie*, where the two informations are equal, and their bars are 95% intervals. Below the
dashed line, Stein's bound proves that counting wins, with no simulation."""
alt = """A map over observation time and signal-to-noise ratio. Counting loses its lead in a
U-shaped region of strong signals and intermediate times."""
book.legend(figure)
book.show(figure, "crossover", caption, alt)

# %% [markdown]
# Why can counting lose? For a strong signal its lead is small to begin with. In a long record it
# has only $\sqrt2$ times the homodyne information: divide [(3.4)](#eq-j-count-long) by
# [(3.3)](#eq-j-hom-long), at large $C$. A short record can cost counting more than that factor.
#
# The trouble lies in the modes that are counted. If the signal's amplitudes in them are
# independent, as in [the eigenmodes](#chapters/eigenmodes) of its covariance, counting always wins.
# For then each mode, with one real amplitude and the mean count $x/2$, adds $\tfrac12x/(1+x)$ to
# the counter's information $\theta^2J$. It adds only $\tfrac12[2x/(1+2x)]^2$ to the homodyne
# detector's, which is less for every $x$.
#
# But **the Fourier modes of a short record are not independent.** Each of them repeats with the
# period $T$, so the spectrometer in effect joins the record's end to its beginning. The signal's
# first and last values differ, so the joined record has a *jump*. It takes many Fourier modes to
# draw a jump, and so light *leaks* into all of them. By [(How long 2)](#eq-entries), the leak adds
# to each high mode the fraction $(1-e^{-T})/T$ of that mode's long-time mean count.
#
# That fraction is the same in every high mode. So a large jump brightens them all alike, just as a
# larger variance $\theta$ would, and a counter cannot tell the two apart. More modes do not help.
# The signal's own light fluctuates independently in each mode, so its fluctuations average out. The
# leak does not average out, because one random number, the size of the jump, sets it in every mode.
# A homodyne detector records the amplitudes with their signs, so it can measure the jump and
# subtract it.
#
# This explains why the line of ties rises at both ends. In a very short record the signal hardly
# changes, so the jump is small, and nearly all the light stays in the mode of zero frequency. In a
# long record the leak's share of the light falls as $1/T$, so it takes an ever stronger signal to
# make counting lose. Exercise 3 uses Stein's bound to show that $C_\text{tie}$, the value of $C$ at
# a tie, then rises at least as fast as $T^2$:
#
# <a id="eq-crossover"></a>
# $$
# C_\text{tie} \gtrsim T^2 \qquad (T\gg1,\ \delta t\to0).
# \tag{Exact counting 1}
# $$
#
# The map is for *measuring* the variance of the OU signal, with
# [an ideal counter](#docs/limits/what-the-model-leaves-out). [Other signals](#chapters/signals)
# leak differently. With enough dark counts, homodyne detection wins even for a weak signal.
# [Detecting](#chapters/detection) a signal is another question. There the leak costs an ideal
# counter nothing, since a photon in any mode reveals the signal (exercise 1).
#
# ## The exact information
#
# The *score* is the slope of the log-likelihood against $\theta$, and the information is its mean
# square. We [derive the likelihood below](#Derivation). So we could simulate many sets of counts,
# and average their squared scores, but that average would be noisy.
#
# We can do better, because most of it is known exactly. Fit the score, by least squares, with a
# linear function of the counts. The variance of that fit is Stein's bound [(2.19)](#eq-stein). A
# least-squares fit is uncorrelated with what it leaves over, so the two variances add:
#
# <a id="eq-exact-information"></a>
# $$
# J^\text{count} = J^\text{Stein} + \mathbb E\big[(\text{score}-\text{linear fit})^2\big].
# \tag{Exact counting 2}
# $$
#
# The function `ns.fisher.counting` simulates only the second term, which is usually the smaller
# one. With it we can see where the information lies between the paper's two bounds.

# %%
rows = []
for snr in snrs:
    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, dt)
        counting = ns.fisher.counting(e, trials, seed)  # (Exact counting 2)
        row = {"snr": snr, "duration": duration}
        row["counting"] = counting.value
        row["counting_error"] = counting.standard_error
        row["counting_bound"] = ns.fisher.counting_bound(e)  # Eq. (2.19)
        row["quantum_limit"] = ns.fisher.quantum_limit(e)  # Eq. (2.59)
        row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
        row["too_few_photons"] = book.too_few_photons(e, trials)
        rows.append(row)

table = book.publish("exact_counting", rows, dt=dt, trials=trials, seed=seed)

# %% tags=["hide-input", "drawing"]
# Draw the exact information between its two bounds.
figure, (panel,) = book.panels(1, 1, height=3.5)
panel.axhline(1, **book.colour("quantum") | {"linestyle": "-"})
stein_style = {"linestyle": "--", "linewidth": 0.9}
if len(durations) == 1:
    stein_style = {"linestyle": "", "marker": "_", "markersize": 14}
key = {}

for i, snr in enumerate(snrs):
    own = table[table.snr == snr]
    shade = book.colour(i)["color"]
    bound = own.counting_bound / own.quantum_limit
    label = f"_Stein's bound, C = {snr:g}"
    panel.plot(own.duration, bound, color=shade, **stein_style, label=label)

    trusted = ~own.too_few_photons
    if not trusted.any():
        key[f"Stein's bound, $C$ = {snr:g}"] = {"color": shade} | stein_style
        continue
    key["Stein's bound"] = {"color": "0.3"} | stein_style
    own = own[trusted]
    exact = own.counting / own.quantum_limit
    margin = 1.96 * own.counting_error / own.quantum_limit
    ends = np.transpose([exact - margin, exact + margin])
    style = book.colour(i, points=True) | {"label": f"exact, $C$ = {snr:g}"}
    book.points(panel, own.duration, exact, ends, **style)
    panel.fill_between(own.duration, bound[trusted], exact, fc=shade, alpha=0.12)

panel.set(xscale="log", xlabel="$T$", ylabel="information / quantum limit")
low, high = panel.get_ylim()
panel.set_ylim(min(low, 0.99), max(high, 1.001))  # do not magnify a negligible gap
book.legend(figure, extra=key)

# %% tags=["hide-input", "drawing"]
# Show that figure, with a caption that names only what is in it.
caption = """The information of counting, as a fraction of the quantum limit, which is the line at
1."""
if len(durations) > 1:
    caption += " Dashed lines are Stein's lower bound."
else:
    caption += " Each short level mark is Stein's lower bound."
if not table.too_few_photons.all():
    caption += (
        f" Points are the exact values, with 95% intervals from {trials:,} trials."
    )
if left_out := table.too_few_photons.sum():
    caption += f""" **Where hardly any trial caught a photon, the simulated value is left out:**
    that is {left_out} of {len(table)}. The two bounds need no simulation, and still hold."""
alt = "The counting information, as a fraction of the quantum limit, against observation time."
book.show(figure, "exact_information", caption, alt)

# %% tags=["remove-input"]
# Say where the information lies between the bounds.
widest = table[np.argmin(table.counting_bound / table.quantum_limit)]
gap = widest.quantum_limit - widest.counting_bound
bracket = f"""The two bounds are farthest apart at $C$ = {number(widest.snr, None)} and
$T$ = {number(widest.duration, None)}. There Stein's bound is
{widest.counting_bound / widest.quantum_limit:.3f} of the quantum limit."""

if gap < 1e-3 * widest.quantum_limit:
    say(
        """
        At every point of this figure the two bounds differ by less than 0.1%. So either of them
        gives the counting information, and no simulation is needed.
        """
    )
elif (
    widest.too_few_photons
    or trials < ENOUGH_TRIALS
    or widest.counting_error > gap / 10
):
    say(f"{bracket} It takes more `trials` to place the exact value within that gap.")
else:
    exact = book.measured(
        widest.counting / widest.quantum_limit,
        widest.counting_error / widest.quantum_limit,
    )
    looseness = (widest.counting - widest.counting_bound) / gap
    say(
        f"""
        {bracket} The exact information is {exact} of that limit. **So {percent(looseness)} of the
        gap is information that the counts hold and Stein's bound misses.** The rest is information
        that the spectrometer really loses, and that [another measurement](#chapters/eigenmodes)
        can collect.
        """
    )

# %% tags=["remove-input"]
# Say which readout wins at these points.
proved = table.counting_bound > table.homodyne
text = f"""For measuring the variance at $C$ = {book.span(snrs, None)} and
$T$ = {book.span(durations, None)}, Stein's bound alone proves that counting beats homodyne
detection at {proved.sum()} of the {len(table)} points."""

in_doubt = table[~proved]
if len(in_doubt) and trials >= ENOUGH_TRIALS:
    in_doubt = in_doubt[~in_doubt.too_few_photons]
    wins = np.sum(in_doubt.counting - 3 * in_doubt.counting_error > in_doubt.homodyne)
    losses = np.sum(
        in_doubt.counting + 3 * in_doubt.counting_error < in_doubt.homodyne
    )
    text += f""" Where it proves nothing, the simulation finds that counting clearly wins at {wins}
    of the points, and homodyne detection at {losses}."""
elif len(in_doubt):
    text += f" To decide the rest takes at least {ENOUGH_TRIALS} `trials`."
say(text)

# %% [markdown]
# ## Derivation
#
# We want the probability $P(n)$ that the counts $N_0, N_1, \dots$ in the modes take the values
# $n = (n_0, n_1, \dots)$. There are three steps. We find the counts' generating function, we write
# it as an average of a product over the modes, and we expand each factor of that product.
#
# First, some notation. Take $d_m$, $\alpha_m^2$ and $\beta_m^2$ from [(How long 2)](#eq-entries),
# and multiply each by $2\mathcal N\delta t\,\theta$, which turns it into a number of photons. Call
# the three results $x_m$, $x_m^-$ and $x_m^+$. The first is the long-time mean count of
# [(2.32–2.35)](#eq-bose-einstein). The record's ends take light from the mode's cosine, and $x_m^-$
# measures how much. They add light to its sine, and $x_m^+$ measures that. As before, $k_m$ is 1
# for a mode with a cosine and a sine, and $\tfrac12$ for a mode with only one real amplitude.
#
# **Step 1: the generating function.** This is the average of $\prod_m\zeta_m^{N_m}$, with one
# variable $\zeta_m$ for each mode. If we expand it in powers of the $\zeta_m$, the coefficient of
# $\prod_m\zeta_m^{n_m}$ is $P(n)$. For a given signal the counts are Poisson, with means that are
# squares of the signal's amplitudes. Those amplitudes are Gaussian, so the average is a Gaussian
# integral, and its value is a power of a determinant. The covariance is a diagonal matrix plus
# [two terms of rank one](#chapters/how_long), and each of these three parts gives one line:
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
# The first line is a product over the modes, and alone it would give the paper's independent
# counts. The bracket in each of the other two lines holds a sum over the modes, and so couples them
# all.
#
# <details>
# <summary>The Gaussian integral, step by step</summary>
#
# Let the vector $y$ hold the signal's cosine and sine amplitudes. Given $y$, the count $N_m$ is
# Poisson with the mean $\mathcal N\delta t\,(y_{m,\text{cos}}^2+y_{m,\text{sin}}^2)$. Any Poisson
# count has $\mathbb E\,\zeta^N = e^{-(1-\zeta)\,\text{mean}}$. The generating function is therefore
# $\mathbb E\,e^{-y^\top Ky/2}$, where the matrix $K$ is diagonal, with the entries
# $2\mathcal N\delta t\,(1-\zeta_m)$.
#
# For Gaussian $y$ this average is $\det(I+K\operatorname{Cov}y)^{-1/2}$. The covariance has one
# block for the cosines and one for the sines, which are $\theta$ times the matrices in
# [(How long 1)](#eq-rank-two). By [(How long 4)](#eq-determinant-lemma), each block gives the
# determinant
#
# $$
# \begin{aligned}
# &\prod_m\big[1+(1-\zeta_m)x_m\big]\\
# &\times\Big[1\mp\sum_m\frac{(1-\zeta_m)\,x_m^\mp}{1+(1-\zeta_m)x_m}\Big],
# \end{aligned}
# $$
#
# with the upper sign for the cosines. Mode $m$ occurs in $2k_m$ of the two blocks, which gives its
# factor the power $-k_m$. Last, we split each term of the sum into a constant and a part that
# depends on $\zeta_m$:
#
# $$
# \frac{1-\zeta_m}{1+(1-\zeta_m)x_m} = \frac1{1+x_m}-\frac{v_m}{x_m(1+x_m)} .
# $$
#
# </details>
#
# **Step 2: uncouple the modes.** If the sum in each bracket stood in an exponent, the exponential
# would split into one factor for each mode. A Gaussian integral puts the sum there, because
# $(1+a)^{-1/2} = \mathbb E\,e^{-au^2/2}$ for a standard normal variable $u$. So take the factor
# $p_\mp$ out of each bracket, and apply this identity twice: with a variable $u$ to the first
# bracket, and with another, $w$, to the second. The last two lines of
# [(Exact counting 3)](#eq-generating-function) then become the average over $u$ and $w$ of
# $(p_-p_+)^{-1/2}\prod_me^{-a_mv_m}$, with
#
# $$
# a_m = \frac{x_m^-u^2/p_--x_m^+w^2/p_+}{2x_m(1+x_m)}.
# $$
#
# At fixed $u$ and $w$, the whole generating function is a product over the modes.
#
# **Step 3: read off the probabilities.** The factor of mode $m$ in that product is
# $(1+x_m-\zeta_mx_m)^{-k_m}e^{-a_mv_m}$. Put $t = \zeta_mx_m/(1+x_m)$, so that $v_m = t/(1-t)$.
# Apart from a constant, the factor is then the generating function of the generalised Laguerre
# polynomials:
#
# $$
# (1-t)^{-k}e^{-at/(1-t)} = \sum_n\operatorname{Lag}_n^{(k-1)}(a)\,t^n .
# $$
#
# With $a = 0$, the same expansion gives the paper's long-time probabilities. We divide by that
# case, so that the constants cancel:
#
# <a id="eq-exact-counts"></a>
# $$
# P(n) = \frac{P_\text{long}(n)}{\sqrt{p_-p_+}}\;
# \mathbb E_{u,w}\prod_m
# \frac{\operatorname{Lag}_{n_m}^{(k_m-1)}(a_m)}{\operatorname{Lag}_{n_m}^{(k_m-1)}(0)},
# \tag{Exact counting 4}
# $$
#
# where $P_\text{long}$ is the product of [(2.32–2.35)](#eq-bose-einstein) over the modes. The
# library evaluates this as `ns.log_likelihood(e, "counting", counts, "exact")`. A mode without a
# photon puts a factor of 1 in the product. So the work of averaging depends on the photons that
# were seen, and not on the number of modes.
#
# <a id="checks"></a>The project's tests check [(Exact counting 4)](#eq-exact-counts) in two ways.
# They compare it with the photon-number probabilities of the light's quantum state, and with the
# Poisson probabilities averaged over many simulated signals.
#
# ## Exercises
#
# **1.** What is the probability of seeing no photon at all? Write it with the function $\Lambda(C)$
# of [(How long 5)](#eq-determinant).
#
# <details>
# <summary>Solution</summary>
#
# Set every $\zeta_m = 0$ in [(Exact counting 3)](#eq-generating-function). That gives
# $\det(I+2\mathcal N\delta t\,\Gamma)^{-1/2}$, where $\Gamma$ is the signal's covariance matrix.
# Since $\Lambda(C) = \ln\det(I+4\mathcal N\delta t\,\Gamma)$, the probability is
# $e^{-\Lambda(C/2)/2}$. A determinant is the same in any orthonormal modes, so the leak does not
# change it. An ideal counter misses a signal only if it sees no photon, so this one probability is
# all that [detection](#chapters/detection) needs.
#
# </details>
#
# **2.** Evaluate [(Exact counting 4)](#eq-exact-counts) for a single photon in a mode $m$.
#
# <details>
# <summary>Solution</summary>
#
# For $n_m = 1$ the ratio of the polynomials is $1-a_m/k_m$. To average it, use
# $\mathbb E\,u^2 = \mathbb E\,w^2 = 1$. With $P(0)$ for the probability of no photon, the result is
#
# $$
# \frac{P(0)}{1+x_m}\Big[k_mx_m-\frac{x_m^-/p_--x_m^+/p_+}{2(1+x_m)}\Big].
# $$
#
# For a weak signal this becomes $k_mx_m-(x_m^--x_m^+)/2$, which is the mode's mean count.
#
# </details>
#
# **3.** In a long record, Stein's bound equals the homodyne information when $C$ is a certain
# multiple of $T^2$. Estimate that multiple, and so derive [(Exact counting 1)](#eq-crossover).
#
# <details>
# <summary>Solution</summary>
#
# The inverse of Stein's bound is the variance of the best unbiased estimate that is linear in the
# counts. The leak multiplies the mean count of every high mode by $1+w^2/T$, where the standard
# normal variable $w$ measures the jump. A linear estimate mistakes that factor for a change in
# $\theta$. The variance of $w^2$ is 2, so the leak adds $2\theta^2/T^2$ to the estimate's variance.
#
# Without the leak, and at large $C$, [(3.3)](#eq-j-hom-long) gives homodyne detection the variance
# $8\theta^2/(T\sqrt C)$, and [(3.4)](#eq-j-count-long) gives counting
# $4\sqrt2\,\theta^2/(T\sqrt C)$. The leak's term equals the difference of these two at
# $C = (4-2\sqrt2)^2T^2\approx1.4\,T^2$. The exact information is at least Stein's bound, so the
# true tie cannot lie at a lower $C$.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`exact_counting`** has a row for each `snr` and `duration`. Each information is about the
# variance of the OU signal, with ideal detectors.
#
# - `counting`, `counting_error`: the exact information of counting, and its standard error.
# - `counting_bound`: Stein's lower bound on that information, Eq. (2.19).
# - `quantum_limit`: the upper bound on the information of any measurement, Eq. (2.59).
# - `homodyne`: the Fisher information of homodyne detection, Eq. (2.4).
# - `too_few_photons`: true if hardly any trial caught a photon. Do not trust `counting` or its
#   error then. The bounds still hold.
#
# **`exact_counting_map`** has a row for each point of the map. Here `trials` is the number that
# this row has. It is 0 where the two bounds agree to 1%, and Stein's bound is then used.
#
# - `lead`, `lead_error`: the information of counting divided by that of homodyne detection, and the
#   standard error of this ratio.
#
# **`exact_counting_ties`** has a row for each `duration` of the map.
#
# - `tie`, `tie_low`, `tie_high`: the lowest C at which `lead` falls to 1, and the ends of its 95%
#   interval. Each is infinite if it lies beyond the map.
#
# **`exact_counting_stein_ties`** is the map's dashed line, with a row for each `duration`.
#
# - `tie`: the lowest C at which Stein's bound falls to the homodyne information. It is infinite if
#   that C is above 1500.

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
