# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 2505336208df
#       format: 1
#       notes: 566265eff085
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How much of a spectrometer do you need?
#
# The paper's spectrometer has a detector for every Fourier mode. An hour-long record has 3600 modes in every hertz, and nobody will build that.
# A laboratory has a few optical cavities that pass one band of frequencies, and one detector behind them. Its only datum is the total number of clicks.
# How much of the advantage of counting survives?
#
# For a weak signal, much of it. We shall find that the filter is hardly needed to tell the signal's frequencies apart. It is needed to keep other light out.
#
# > **Note.** The paper does not treat this counter. Experiments such as GQuEST ([Vermeulen et al., 2025](#cite-vermeulen2024)) are designed around one, and
# > its theory is standard photon statistics. We claim no novelty. The numbers are ours, for an invented experiment in radians and seconds.

# %% tags=["parameters"]
cavities = 4  # filter cavities in series; 0 is a bare detector
offset = 9.424778e7  # angular frequency from the carrier to the passband: 15 MHz
linewidth = 3.141593e5  # angular full width of each cavity: 50 kHz
dark_rate = 1e-3  # dark counts per second
carrier = 1e-5  # fraction of the flux that reaches the filter as carrier
flux = 7.8e22  # photons per second: 10 kW at 1550 nm
efficiency = 0.8  # fraction of the light that survives from the signal to the readout
counter_efficiency = 1.0  # that of the filter's peak and the detector together
false_alarm = 2.8665e-7  # chance of claiming an absent signal; five sigma by default
miss = 0.05  # chance of missing a signal that is there
snrs = [0.3, 3, 30]  # values of C at which a bare detector is simulated
trials = 4000  # simulated records at each of them; at most 20,000 are used
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy import optimize, stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

(
    cavities, offset, linewidth, dark_rate, carrier, flux, efficiency, counter_efficiency, false_alarm, miss, snrs, trials, seed,
) = book.check(
    "spectrometer", cavities=cavities, offset=offset, linewidth=linewidth, dark_rate=dark_rate, carrier=carrier, flux=flux,
    efficiency=efficiency, counter_efficiency=counter_efficiency, false_alarm=false_alarm, miss=miss, snrs=snrs, trials=trials, seed=seed,
)  # fmt: skip
trials = min(trials, 20_000)  # whole records are kept in memory

# %% [markdown]
# ## No spectrometer at all
#
# Suppose first that the *carrier*, the unmodulated laser light, is removed perfectly, as at the dark port of an ideal interferometer. Only the signal's
# photons are left. Send them all to one *bare* detector, and call its count $L$.
#
# That count is the sum of the counts that the spectrometer would have made. In a long record those are independent. The pair of sidebands at $\pm\omega_m$ has the
# Bose–Einstein distribution [(Theory 5)](#eq-bose-einstein), with the mean $x_m = 2\mathcal NS_X(\omega_m)$ and the variance $x_m+x_m^2$. The first term of the variance
# is that of Poisson clicks. The second is called *bunching*: the signal's intensity is itself random, so its photons come in bunches.
#
# A sum of many independent counts is nearly Gaussian, and its information is the square of its mean's slope over its variance. The mean is proportional to $\theta$, so
#
# <a id="eq-total-count"></a>
# $$
# \theta^2J = \frac{\big(\sum_mx_m\big)^2}{\sum_m(x_m+x_m^2)} .
# \tag{1}
# $$
#
# For the OU signal, with $C = 8\theta\mathcal N$, the sums become the integrals $\sum_mx_m = CT/8$ and $\sum_mx_m^2 = C^2T/32$. A detector for every mode reaches the quantum limit [(Theory 6)](#eq-j-count-long), so
#
# <a id="eq-bare-detector"></a>
# $$
# \theta^2J^\text{bare} = \frac{CT/8}{1+C/4},\qquad
# \frac{J^\text{bare}}{J^\text{quantum}} = \frac{\sqrt{1+C/2}}{1+C/4} .
# \tag{2}
# $$
#
# To check this we simulate the spectrometer, and forget in which mode each photon was found.

# %%
bare = ns.FilteredCounter(cavities=0)


def experiment(snr):
    return ns.Experiment.from_snr(snr, duration=50, dt=0.1)


def squared_errors(e):
    """Those of the estimate L / E[L] of the unit variance, in each trial."""
    totals = ns.simulate(e, "counting", trials=trials, seed=seed).sum(axis=1)
    return (totals / (e.flux * e.duration) - 1) ** 2


# %% tags=["hide-input"]
strengths = np.geomspace(min(0.01, snrs[0]), max(1000, snrs[-1]), 41)
limits = np.array([ns.splot.quantum_limit(experiment(c)) for c in strengths])
figure, (panel,) = book.panels(1, 1, height=3.4)
panel.axhline(1, color="black", linewidth=0.9, label="a detector for every mode")
for i, (name, information) in enumerate(
    {"homodyne": ns.splot.homodyne, "one bare detector": bare.long_time}.items()
):
    shares = [information(experiment(c)) for c in strengths] / limits
    panel.semilogx(strengths, shares, **book.colour(i), label=name)

scores = []
for e in map(experiment, snrs):
    if trials * e.flux * e.duration < 100:  # too few photons to measure a variance
        continue
    errors = squared_errors(e)
    mse = errors.mean()
    # Its relative standard error. A few trials can scatter less than Gaussian ones should.
    scatter = max(stats.sem(errors) / mse, np.sqrt(2 / trials))
    share = 1 / mse / ns.splot.quantum_limit(e)
    interval = share * np.exp(np.array([-1.96, 1.96]) * scatter)
    style = book.colour(1, points=True) | {"linestyle": "", "label": "simulated"}
    book.points(panel, [e.snr], [share], [interval], **style)
    scores.append(abs(np.log(mse * bare.information(e))) / scatter)
panel.set(xlabel="$C$", ylabel="$J$ / quantum limit", ylim=(0, 1.12))
panel.margins(x=0)
book.legend(figure)
book.show(
    figure,
    "bare_detector",
    f"""The long-time information about the variance of the OU signal, as a fraction of the quantum limit. For the points, $J$ is one over the
    mean-square error of {trials:,} simulated records of length $T$ = 50, with its 95% interval.""",
    alt="A bare detector stays at the quantum limit for weak signals and falls for strong ones, where the curve of homodyne detection crosses it.",
)

# %% tags=["remove-input"]
at_one = bare.long_time(experiment(1)) / ns.splot.quantum_limit(experiment(1))
tie = optimize.brentq(
    lambda c: bare.long_time(experiment(c)) - ns.splot.homodyne(experiment(c)), 1, 100
)
say(
    f"""**At $C$ = 1 a bare detector has {percent(at_one)} of the quantum limit, and it beats homodyne detection up to $C$ = {number(tie)}.** """
    + (
        f"""The simulated points lie within {max(scores):.1f} standard errors of the library's value for that $T$,
        {"as chance allows" if max(scores) < 4 else "**more than chance allows**"}."""
        if scores
        else ""
    )
)

# %% [markdown]
# Why does the spectrometer add so little? When every $x_m\ll1$ the photons are independent, and each is an equally good witness to $\theta$, whatever its frequency.
# When the signal is strong, the few bright modes dominate the total, and their bunching drowns what the many faint modes have to say. Only then is it worth counting them apart.
#
# ## The filter
#
# No dark port is ideal. A fraction $\epsilon$ of the flux leaks through as carrier, and even a small fraction can outshine the signal by many decades. The carrier has one frequency,
# and the signal's photons lie in sidebands on both sides of it. So a filter can separate them.
#
# An optical cavity passes the light near its resonance, which we tune to an offset $\omega_0$ from the carrier. Its *linewidth* $\kappa$ is the full width of the band in which at least
# half of the power passes. With $n$ such cavities in series, the fraction that passes at the frequency $\omega$ from the carrier is
#
# <a id="eq-cavities"></a>
# $$
# |H(\omega)|^2 = \Big[1+4(\omega-\omega_0)^2/\kappa^2\Big]^{-n} .
# \tag{3}
# $$
#
# Each cavity dims the carrier, at $\omega = 0$, by about $(\kappa/2\omega_0)^2$. The detector then clicks at the rate $s+B$, where $s$ comes from the signal and the *background* $B$ from everything else:
#
# <a id="eq-filtered-rates"></a>
# $$
# \begin{aligned}
# s &= \eta\mathcal N\int|H|^2S_X\,\frac{d\omega}{2\pi},\\
# B &= \eta\mathcal N\int|H|^2S_\text{other}\,\frac{d\omega}{2\pi}+\epsilon\,\eta\mathcal N|H(0)|^2+\text{dark counts}.
# \end{aligned}
# \tag{4}
# $$
#
# Here $\eta$ is the product of all the efficiencies, and $S_\text{other}$ is any phase noise that is not the signal. We take the leaked carrier to be in another spatial mode
# or quadrature than the signal, so that the two do not interfere. Equation [(1)](#eq-total-count) still gives the information, with $s^2T^2$ above and the count's variance below.
# [The methods page](#docs/methods/filter-cavities) finds that variance at any $T$.
#
# Let us return to the search of [the planning chapter](#chapters/planning): a line 25 kHz wide at 15 MHz, on a broad floor of classical noise.

# %%
hertz = 2 * np.pi
line = ns.DampedOscillator(1e-24, frequency=15e6 * hertz, damping=25e3 * hertz)
floor = ns.OrnsteinUhlenbeck(2e-21, rate=50e6 * hertz)
search = ns.Experiment(
    ns.Sum(line=line, floor=floor),
    flux,
    duration=3600,
    dt=1e-10,
    efficiency=efficiency,
    counter_efficiency=counter_efficiency,
)
counter = ns.FilteredCounter(cavities, offset, linewidth, dark_rate, carrier)
rates = counter.count_rates(search, "line.variance")

# %% tags=["hide-input"]
detected = flux * efficiency * counter_efficiency
near = np.sinh(np.linspace(-1, 1, 101) * np.arcsinh(600)) * line.damping / 2
whole = np.concatenate([near - line.frequency, near + line.frequency, near + offset])
whole = np.union1d(whole, np.linspace(-1.5, 1.5, 121) * line.frequency)
close = line.frequency + np.linspace(-4, 4, 161) * line.damping
views = [
    (whole, whole / hertz / 1e6),
    (close, (close - line.frequency) / hertz / 1e3),
]

figure, panels = book.panels(2, 2, height=4.8, sharex="col", width_ratios=(3, 2))
for light, passed, (omega, x) in zip(panels[:2], panels[2:], views, strict=True):
    for i, (name, part) in enumerate(search.signal.parts.items()):
        light.plot(x, detected * part.spectrum(omega), **book.colour(i), label=name)
    passed.plot(x, counter.transmission(omega), **book.colour(2), label="filter")
    if cavities > 1:
        single = replace(counter, cavities=1).transmission(omega)
        passed.plot(x, single, **book.colour(3), label="one cavity of it")
peak = detected * float(search.signal.spectrum(line.frequency))
for panel in panels[::2]:
    panel.axvline(0, color="black", linewidth=1.2)
    panel.set(yscale="log", xlim=(-22, 22))
panels[0].set(ylabel="photons per mode", ylim=(1e-4 * peak, 10 * peak))
panels[1].set(ylim=(0, None), xlim=(-100, 100))
panels[2].set(xlabel="frequency from the carrier (MHz)", ylabel="fraction passed")
panels[3].set(xlabel="frequency from the line (kHz)", ylim=(0, 1.05))
book.legend(figure, 5, extra={"carrier": {"color": "black", "linewidth": 1.2}})
book.show(
    figure,
    "passband",
    """(a) The light in front of the filter: the carrier, the line's two sidebands, and the floor. The carrier has no width, and is far off the scale.
    (b) The upper sideband, close up. (c, d) The fraction of the power that the filter passes, on the same frequency axes.""",
    alt="Above, two narrow sidebands on a flat floor with the carrier between them. Below, the filter's passband on the upper sideband, falling by many decades at the carrier.",
)

# %% tags=["remove-input"]
own = rates["signal"]
background = rates["other_parts"] + rates["carrier"] + rates["dark"]
say(
    f"""
    Without a filter the detector would get {number(detected * line.variance, 2)} photons a second from the line, {number(detected * floor.variance, 2)} from the floor, and
    {number(detected * carrier, 2)} from the carrier. With this one it gets {number(own, 2)}, {number(rates["other_parts"], 2)} and {number(rates["carrier"], 2)}.
    """
    + (
        f"""The filter keeps {percent(own / detected / line.variance)} of the line: it rejects the lower sideband, and trims the wings of the upper one."""
        if cavities and abs(offset - line.frequency) < linewidth < offset / 2
        else ""
    )
)

# %% [markdown]
# ## How many cavities, and how narrow?
#
# We claim a detection if the total count exceeds a threshold. The threshold is set so that the background alone passes it only with the chance of a false alarm that we allow.
# The *time to detect* is the first at which the line, if it is there, is missed no more often than we allow.
#
# With many Poisson counts, the signal $sT$ must exceed the background's scatter $\sqrt{BT}$ by some number $z$ of standard deviations. So $T\approx z^2B/s^2$.
# The library does not rely on that rule. It uses the count's whole distribution, which holds for few counts and for bunched light too, if the record is much longer than a bunch.


# %%
def time_to_detect(counter):
    return counter.time_to_detect(search, false_alarm, miss, "line.variance")


# %% tags=["hide-input"]
UNITS = {"years": 31_557_600, "days": 86_400, "hours": 3600, "min": 60}


def spoken(seconds):
    unit = next((name for name, size in UNITS.items() if seconds >= 2 * size), "s")
    return f"{number(seconds / UNITS.get(unit, 1), 2)} {unit}"


def built(count, kilohertz):
    return replace(counter, cavities=count, linewidth=kilohertz * 1e3 * hertz)


# The planning chapter's readouts. Its counter has this many dark counts in each mode.
asked = {"false_alarm": false_alarm, "miss": miss, "wrt": "line.variance"}
ideal = ns.detection.time_needed(search.replace(background=1e-7), "counting", **asked)
homodyne = ns.detection.time_needed(search.replace(squeezing=10), "homodyne", **asked)

widths = 25 * 2.0 ** np.append(np.arange(-9, -2), np.arange(-2, 5.1, 0.5))
times = {k: [time_to_detect(built(k, w)) for w in widths] for k in (2, 3, 4, 5)}
best = {k: (widths[np.argmin(each)], min(each)) for k, each in times.items()}
winner = min(best, key=lambda k: best[k][1])
yours = time_to_detect(counter)

figure, (panel,) = book.panels(1, 1, height=4.2)
for i, (k, each) in enumerate(times.items()):
    panel.loglog(widths, each, **book.colour(i), label=f"{k} cavities")
    panel.plot(*best[k], "o", color=book.colour(i)["color"], markersize=5)
ring = {"marker": "o", "markersize": 11, "mfc": "none", "color": "black", "ls": ""}
panel.plot(*best[winner], **ring, label="best drawn")
star = {"marker": "*", "markersize": 11, "mfc": "white", "color": "black", "ls": ""}
panel.plot(linewidth / hertz / 1e3, yours, **star, label="your filter")
for name, time in (("every mode counted", ideal), ("squeezed homodyne", homodyne)):
    panel.axhline(time, color="0.4", linewidth=0.8, label=f"_{name}")
    where = {"xycoords": panel.get_yaxis_transform(), "textcoords": "offset points"}
    panel.annotate(name, (0.3, time), (0, 3), **where, size=10)
highest = max(30 * homodyne, 10 * best[winner][1])
panel.set(ylim=(min(ideal, homodyne, best[winner][1]) / 2, highest))
panel.set(xlabel="linewidth of each cavity (kHz)", ylabel="time to detect (s)")
panel.margins(x=0)
book.legend(figure, columns=3)
book.show(
    figure,
    "filter_choice",
    """The time to detect the line with one detector. A dot marks the best linewidth drawn for each number of cavities. The level lines are two readouts of
    the planning chapter: a detector for every mode, and homodyne detection with 10 dB of squeezing.""",
    alt="Time to detect against linewidth for two to five cavities. Each curve has a minimum, and rises steeply where the carrier begins to leak through.",
)

# %% [markdown]
# Each curve has a best linewidth. A narrower filter throws away the line's photons, while the dark counts stay. A wider one lets in more of the floor, which makes the time grow
# slowly, and more of the carrier, which grows as $\kappa^{2n}$. The steep wall on the right is the carrier, and each further cavity pushes that wall back.

# %% tags=["hide-input"]
choices = {"Your filter": counter} | {
    f"{k} cavities of 25 kHz": built(k, 25) for k in (4, 3, 2)
}
rows = [["Every mode counted", "", "", "", spoken(ideal)]]
for name, each in choices.items():
    *light, _ = each.count_rates(search, "line.variance").values()
    rows.append([name, *(number(x, 2) for x in light), spoken(time_to_detect(each))])
rows.append(["Squeezed homodyne", "", "", "", spoken(homodyne)])
book.table(
    ["Readout", "Line (/s)", "Floor (/s)", "Carrier (/s)", "Time to detect"], rows
)

# %% tags=["remove-input"]
lead = homodyne / yours
say(
    f"""
    **A detector for every mode would need {spoken(ideal)}. One detector behind {cavities} {"cavity" if cavities == 1 else "cavities"}
    {f"of {number(linewidth / hertz / 1e3, 2)} kHz" if cavities else ""} needs {spoken(yours)}.** That is
    {f"still {number(lead, 2)} times as fast as" if lead > 1 else f"{number(1 / lead, 2)} times as slow as"} squeezed homodyne detection.
    The best choice drawn is {winner} cavities of {number(best[winner][0], 2)} kHz, with {spoken(best[winner][1])}. The best drawn for three cavities is {spoken(best[3][1])},
    and for two {spoken(best[2][1])}.
    """,
    """
    These curves give every filter the same efficiency. A real cavity loses some light even on resonance, so stop adding cavities once the carrier is well below the rest of the background.
    """,
)

# %% [markdown]
# ## The background must be known
#
# One total cannot give two numbers. We estimate $s$ as $L/T-B$, so $B$ must come from somewhere else, and an error in it looks just like a signal. Suppose that $B$ is known to
# a fraction $\delta$ of itself. For Poisson counts, the relative error of the line's variance is then
#
# <a id="eq-uncertain-background"></a>
# $$
# \Big(\frac{\Delta\theta}\theta\Big)^2 = \frac{s+B}{s^2T}+\Big(\frac{\delta B}s\Big)^2 .
# \tag{5}
# $$
#
# The second term does not fall with time. **No record gives a precision better than $\delta B/s$**, and so none detects the line at $z$ standard deviations unless $\delta<s/(zB)$.
#
# The spectrometer had no such trouble, because its modes beside the line measure the floor. A filter can do the same by spending half of the time tuned away from the line.
# We subtract the rate found there from the rate found on the line. Each rate has only $T/2$, and their variances add:
#
# <a id="eq-tuning-away"></a>
# $$
# \Big(\frac{\Delta\theta}\theta\Big)^2 = \frac{(s+B)+B}{s^2\,T/2} .
# \tag{6}
# $$
#
# For a weak line, $s\ll B$, this costs **four times the time**: a factor of two for looking at the line only half of the time, and another for the noise of the background that we subtract.


# %%
def with_uncertain_background(time, delta):
    counting = (own + background) / (own**2 * time)
    return np.sqrt(counting + (delta * background / own) ** 2)


def with_tuning_away(time):
    return np.sqrt((own + 2 * background) / (own**2 * time / 2))


# %% tags=["hide-input"]
to_tenth = with_uncertain_background(1, 0) ** 2 / 0.1**2  # the time to 10%
spans = to_tenth * np.geomspace(0.02, 2000, 61)
curves = {"background known": with_uncertain_background(spans, 0)}
for delta in (0.01, 0.1):
    curves[f"known to {delta:.0%}"] = with_uncertain_background(spans, delta)
curves["half the time tuned away"] = with_tuning_away(spans)
figure, (panel,) = book.panels(1, 1, height=3.4)
for i, (name, curve) in enumerate(curves.items()):
    panel.loglog(spans / 3600, 100 * curve, **book.colour(i), label=name)
panel.set(xlabel="$T$ (hours)", ylabel="error of the line's variance (%)")
panel.margins(x=0)
book.legend(figure)
book.show(
    figure,
    "uncertain_background",
    """The precision of your filter, by [(5)](#eq-uncertain-background) and [(6)](#eq-tuning-away). An uncertain background sets a lower limit to the error. Tuning away starts higher, but keeps falling.""",
    alt="Relative error against time. Two curves for an uncertain background level off, and those for a known or a measured background fall as the square root of time.",
)

# %% tags=["remove-input"]
z = stats.norm.isf(false_alarm)
exact = (
    search.duration / counter.long_time(search, "line.variance")
) / line.variance**2
bunching = exact / with_uncertain_background(1, 0) ** 2 - 1
cost = (with_tuning_away(1) / with_uncertain_background(1, 0)) ** 2
say(
    f"""
    Here $B$ is {number(background / own, 2)} times $s$. If it is known to 10%, the line's variance can never be known to better than {percent(0.1 * background / own)}.
    """
    + (
        f"To claim {number(z, 2)} standard deviations, it must be known to better than {percent(own / z / background)}. "
        if 0 < own < z * background
        else ""
    )
    + f"""Measuring the variance to 10% takes {spoken(to_tenth)} if $B$ is known, and {spoken(cost * to_tenth)}, which is {number(cost, 2)} times as long, with tuning away. """
    + (
        "The light is so dim that bunching, which these two formulas leave out, adds less than 1% to the times."
        if bunching < 0.01
        else f"**The two formulas leave out bunching**, which here makes the first time {number(1 + bunching, 2)} times as long."
    )
)

# %% [markdown]
# Tuning away works only if the background is the same there, and does not drift between the two. The floor has a slope, and the carrier's leak depends steeply on the
# offset. So tune to both sides of the line in turn, which cancels a slope, and switch often.
#
# For your own signal, [`plan`](#docs/commands/plan) gives this counter a row, with its count rates and how well they must be known.
#
# ## Exercises
#
# **1.** Suppose that a filter could pass both sidebands to the one detector. How much sooner would it detect a weak line?
#
# <details>
# <summary>Solution</summary>
#
# The time goes as $B/s^2$, and $s$ doubles. If the background is the floor, it doubles too, and the time is halved. If it is the detector's dark counts, it
# stays as it was, and the time falls to a quarter.
#
# </details>
#
# **2.** There is no carrier and no dark count, and a weak line of width $\gamma$ lies on a flat, dim floor. Which linewidth is best for one cavity? How much of the information of a full
# spectrometer does it get?
#
# <details>
# <summary>Solution</summary>
#
# The line and the passband are both Lorentzians, and their overlap gives $s\propto\kappa/(\kappa+\gamma)$. The floor gives $B\propto\kappa$. So the information $s^2T/B$ goes as
# $\kappa/(\kappa+\gamma)^2$, which is largest at $\kappa = \gamma$.
#
# Both then have the same shape $u(\omega)$, with a peak of 1. The filter's information is proportional to $(\int u^2)^2/\int u$. The spectrometer adds up signal squared over background mode by mode, which
# gives $\int u^2$ in the same units, for each of two sidebands. For a Lorentzian $\int u^2 = \frac12\int u$, so the filter gets one quarter.
#
# </details>
#
# **3.** Is half of the time the best share to spend on the line?
#
# <details>
# <summary>Solution</summary>
#
# With a share $f$ on the line, the variance of the difference of the rates is $(s+B)/(fT)+B/[(1-f)T]$. It is least when $f/(1-f) = \sqrt{(s+B)/B}$.
# For a weak line that is one half. A strong line deserves more, since the background then hardly matters.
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
# <a id="eq-bose-einstein"></a>
# $$
# \begin{aligned}
# P(n) &= \binom{n+k_m-1}{n}\frac{x_m^n}{(1+x_m)^{n+k_m}},\\
# x_m &= 2\mathcal NS_X(\omega_m),
# \end{aligned}
# \tag{Theory 5}
# $$
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}\int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{Theory 6}
# $$
#
# ### References
#
# - <a id="cite-vermeulen2024"></a>Vermeulen et al. (2025). *Photon-counting interferometry to detect geontropic space-time fluctuations with GQuEST*. Phys. Rev. X **15**, 011034. [arXiv:2404.07524](https://arxiv.org/abs/2404.07524).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/methods/filter-cavities",
    "chapters/planning",
    "docs/commands/plan",
)
