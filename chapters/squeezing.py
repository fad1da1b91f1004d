# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 50b787a86f84
#       format: 1
#       notes: 0fc34a77cdb3
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Squeezing and loss
#
# Without loss, squeezed light helps either readout just as a brighter laser would.
# [The paper](#cite-sui_tsang) says so, and leaves it there. But some light is always lost. Should
# we still squeeze? We compare three readouts:
#
# - *Squeezed homodyne*: homodyne detection of the squeezed light.
# - *Unsqueeze and count*: a second squeezer, the *unsqueezer*, undoes the first before we count.
# - *Plain counting*: we switch the squeezer off, and count laser light.
#
# ## Should you squeeze?

# %% tags=["parameters"]
squeezing = 10  # squeezing in decibels, before the loss
efficiencies = [0.7, 0.99]  # fractions of the light that reach the unsqueezer
counter_efficiency = 1.0  # fraction of the photons at a counter that it registers
snrs = [0.01, 1]  # signal-to-noise ratios C, as laser light without loss would have
durations = [5]  # observation times T to include in the last figure
dt = 0.01  # time between samples
trials = 1000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
from functools import cache
from itertools import pairwise

import numpy as np
from matplotlib.patches import Ellipse
from scipy.interpolate import RectBivariateSpline
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri

import noisespec as ns
from noisespec import book
from noisespec.book import number, say

(squeezing, efficiencies, counter_efficiency,
 snrs, durations, dt, trials, seed) = book.check(
    "squeezing",
    squeezing=squeezing,
    efficiencies=efficiencies,
    counter_efficiency=counter_efficiency,
    snrs=snrs,
    durations=durations,
    dt=dt,
    trials=trials,
    seed=seed,
)  # fmt: skip

# %% tags=["hide-input"]
# How fast each readout measures the variance, at each C and efficiency η.
settings = dict(squeezing=squeezing, counter_efficiency=counter_efficiency)


def information_rates(snr, efficiency, settings):
    """Each readout's long-time information about the variance, per unit time."""
    e = ns.Experiment.from_snr(snr, duration=1, efficiency=efficiency, **settings)
    return {
        "homodyne": ns.splot.homodyne(e),
        "plain": ns.splot.counting(e.replace(squeezing=0)),
        "unsqueezed": ns.splot.counting(e),  # the library unsqueezes before it counts
    }


rows = []
for efficiency in efficiencies:
    for snr in snrs:
        row = {"snr": snr, "efficiency": efficiency}
        rows.append(row | information_rates(snr, efficiency, settings))
rates = book.publish("squeezing", rows, **settings)

# The same on a grid, for the map. Its steps are even in logit(η) = ln[η / (1 - η)].
rows = []
for efficiency in expit(np.linspace(-1.4, 6.95, 13)):  # from 0.2 to 0.999
    for snr in np.logspace(-4, 2, 13):
        row = {"snr": snr, "efficiency": efficiency}
        rows.append(row | information_rates(snr, efficiency, settings))
grid = book.publish("squeezing_map", rows, **settings)

# %% tags=["hide-input"]
# For detecting, the efficiency above which a squeezed readout beats plain counting.
NEARLY_LOSSLESS = 16  # logit(η) for a loss of 1e-7, where the search ends


def tie_for_detecting(plain, squeezing, lowest):
    """The logit(η) at which squeezed light is missed as rarely as in `plain`.

    As η falls we brighten the laser, so that plain counting does equally well.
    """
    plain_miss = ns.detection.miss(plain, "counting")

    @cache
    def lead(logit_efficiency, readout):
        efficiency = expit(logit_efficiency)
        flux = plain.flux / efficiency
        e = plain.replace(flux=flux, efficiency=efficiency, squeezing=squeezing)
        # In standard deviations, which change more evenly than the chances do.
        squeezed_miss = np.clip(ns.detection.miss(e, readout), 1e-9, 1 - 1e-9)
        return ndtri(plain_miss) - ndtri(squeezed_miss) - 1e-6  # a draw is no win

    tie = NEARLY_LOSSLESS
    for readout in ("counting", "homodyne"):
        if lead(tie, readout) > 0:
            if lead(lowest, readout) > 0:
                return lowest
            tie = brentq(lead, lowest, tie, args=(readout,), xtol=0.02)
    return tie


# %% tags=["hide-input"]
# Find that efficiency for several values of ηC, the strength of the arriving signal.
arriving_snrs = [1e-4, 2e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 5.0, 100.0]
lowest = min(-2, logit(efficiencies[0]) - 1)  # below the map, and below every η given
of_search = dict(dt=1e-3, false_alarm=ns.detection.FIVE_SIGMA, miss=0.05)

rows = []
for arriving_snr in arriving_snrs:
    plain = ns.Experiment.from_snr(arriving_snr, 1, of_search["dt"], **settings)
    plain = plain.replace(squeezing=0)
    # Every readout gets the time that plain counting needs to detect the signal.
    duration = ns.detection.time_needed(plain, "counting", miss=of_search["miss"])
    tie = tie_for_detecting(plain.replace(duration=duration), squeezing, lowest)

    row = {"snr": arriving_snr / expit(tie), "efficiency": expit(tie)}
    row["duration"] = duration
    row["tie_found"] = lowest < tie < NEARLY_LOSSLESS
    rows.append(row)

ties = book.publish("squeezing_detecting", rows, **settings, **of_search)


# %% tags=["hide-input"]
# Two measures of squeezing's lead over plain counting, positive where squeezing wins.
def lead_in_measuring(snr, efficiency, settings):
    rate = information_rates(snr, efficiency, settings)
    return np.log(max(rate["homodyne"], rate["unsqueezed"]) / rate["plain"])


def lead_in_detecting(snr, efficiency, ties):
    """How far the efficiency is above the tie, which we interpolate."""
    if efficiency == 1 and ties.squeezing[0] > 0:
        return 1  # without loss, squeezing is as good as a brighter laser
    arriving = np.log(ties.efficiency * ties.snr)
    tie = np.interp(np.log(efficiency * snr), arriving, logit(ties.efficiency))
    return logit(min(efficiency, expit(NEARLY_LOSSLESS))) - tie


# %% tags=["hide-input"]
# At each efficiency, cut the range of C wherever the winner changes.
questions = {
    "measuring": (lead_in_measuring, settings, 3),
    "detecting": (lead_in_detecting, ties, 1),  # interpolated, so good to one digit
}
rows = []
for efficiency in efficiencies:
    searched = np.array(arriving_snrs) / efficiency
    for question, (lead, inputs, digits) in questions.items():
        ends = [searched[0]]
        wins = [lead(searched[0], efficiency, inputs) > 0]
        for low, high in pairwise(searched):
            if (lead(high, efficiency, inputs) > 0) != wins[-1]:
                change = brentq(lead, low, high, args=(efficiency, inputs), rtol=1e-6)
                ends.append(float(f"{change:.{digits}g}"))
                wins.append(not wins[-1])
        ends.append(searched[-1])

        for (low, high), squeezing_wins in zip(pairwise(ends), wins, strict=True):
            row = {"efficiency": efficiency, "question": question}
            row |= {"snr_low": low, "snr_high": high}
            rows.append(row | {"squeezing_wins": squeezing_wins})

ranges = book.publish("squeezing_ranges", rows, **settings)


# %% tags=["remove-input"]
# Say the answer.
def where_squeezing_wins(ranges, digits):
    if len(ranges) == 1 and ranges.squeezing_wins[0]:
        return "at every $C$ tried"
    phrases = []
    for i in np.flatnonzero(ranges.squeezing_wins):
        low = number(ranges.snr_low[i], digits)
        high = number(ranges.snr_high[i], digits)
        if i == 0:
            phrases.append(f"below $C$ = {high}")
        elif i == len(ranges) - 1:
            phrases.append(f"above $C$ = {low}")
        else:
            phrases.append(f"between $C$ = {low} and {high}")
    return " and ".join(phrases) or "at no $C$ tried"


answers = []
for efficiency in reversed(efficiencies):
    own = ranges[ranges.efficiency == efficiency]
    measuring = where_squeezing_wins(own[own.question == "measuring"], 2)
    detecting = where_squeezing_wins(own[own.question == "detecting"], 1)
    answers.append(
        rf"""- With $\eta$ = {number(efficiency, None)}, squeezing helps to measure the signal's
        variance **{measuring}**, and to detect the signal **{detecting}**."""
    )
say(
    rf"""It depends on the signal-to-noise ratio $C$, and on the *efficiency* $\eta$, the fraction
    of the light that reaches the unsqueezer or the homodyne detector. We take
    {number(squeezing, None)} dB of squeezing, and try signals for which $\eta C$ is
    {book.span(arriving_snrs, None)}. Squeezing *helps* if either squeezed readout is faster than
    plain counting.""",
    *answers,
)

# %% tags=["hide-input", "drawing"]
# Colour the map by the best readout, interpolating between the points of the grid.
NAMES = {
    "homodyne": "squeezed homodyne",
    "plain": "plain counting",
    "unsqueezed": "unsqueeze and count",
    "over_unsqueezed": "over-unsqueeze and count",
}
shades = {
    "homodyne": {"color": book.colour("homodyne")["color"], "alpha": 0.55},
    "plain": {"color": book.colour("counting")["color"], "alpha": 0.2},
    "unsqueezed": {"color": book.colour("counting")["color"], "alpha": 0.65},
}
map_snrs = np.unique(grid.snr)
map_efficiencies = np.unique(grid.efficiency)
fine_snrs = np.geomspace(map_snrs[0], map_snrs[-1], 161)
fine_efficiencies = expit(np.linspace(*logit(map_efficiencies[[0, -1]]), 161))

figure, (panel,) = book.panels(1, 1, height=4.2)
logs = {}
for readout in shades:
    values = grid[readout].reshape(map_efficiencies.size, map_snrs.size)
    spline = RectBivariateSpline(
        logit(map_efficiencies), np.log(map_snrs), np.log(values)
    )
    logs[readout] = spline(logit(fine_efficiencies), np.log(fine_snrs))
    # Not drawn, but it puts the computed values into the figure's data file.
    hidden = dict(shading="gouraud", visible=False, label=f"_J / T, {NAMES[readout]}")
    panel.pcolormesh(map_snrs, map_efficiencies, values, **hidden)
logs["plain"] += 1e-9  # at 0 dB the two kinds of counting are equal

key = {}
for readout, shade in shades.items():
    rivals = [logs[other] for other in shades if other != readout]
    margin = logs[readout] - np.maximum(*rivals)
    if margin.max() > 0:
        fill = dict(levels=[0, 99], colors=[shade["color"]], alpha=shade["alpha"])
        panel.contourf(fine_snrs, fine_efficiencies, margin, **fill)
        key[NAMES[readout]] = shade | {"linewidth": 8}

# %% tags=["hide-input", "drawing"]
# Add the line for detecting, and show the map.
caption = r"""The colours show which readout measures the variance $\theta$ fastest, in a long
record. For [detecting the signal](#chapters/detection) at five sigma, with 5% of misses, """
if ties.efficiency.min() > map_efficiencies[-1]:
    caption += "plain counting is the fastest all over this map."
elif ties.efficiency.max() < map_efficiencies[0]:
    caption += "a squeezed readout is the fastest all over this map."
else:
    caption += "plain counting is the fastest below the dashed line."
    panel.plot(
        ties.snr, ties.efficiency, "--", color="0.15", label="tie for detecting"
    )

panel.set(xscale="log", yscale="logit", xlabel="$C$", ylabel=r"efficiency $\eta$")
ticks = [0.2, 0.5, 0.7, 0.9, 0.97, 0.99, 0.999]
panel.set_yticks(ticks, map(str, ticks))
panel.minorticks_off()
panel.set(xlim=map_snrs[[0, -1]], ylim=map_efficiencies[[0, -1]])
book.legend(figure, extra=key)
alt = "A map over signal-to-noise ratio and efficiency, coloured by the best of three readouts."
book.show(figure, "squeezing_map", caption, alt)

# %% [markdown]
# Why can squeezing do harm? Counting is good at weak signals because its detector is dark: without
# a signal there are no clicks. Laser light keeps this property after a loss, but squeezed light
# does not. The unsqueezer can then no longer turn it back into vacuum, and the counter clicks even
# without a signal. These clicks hurt detecting most, since one click no longer proves anything.
#
# The map assumes an otherwise ideal laboratory. [Dark counts](#Which-readout-wins) favour
# squeezing, and [an angle between the squeezers](#An-angle-between-the-squeezers) favours plain
# counting.
#
# > **Note.** Counting after unsqueezing goes back to [Tsang (2022)](#cite-tsang2022). We derive the
# > rest from standard Gaussian optics, with no claim to novelty. The numbers are ours, for the
# > paper's Ornstein–Uhlenbeck (OU) signal.
#
# ## The light
#
# Each time step is one mode of light. Its field has two components, or *quadratures*. The one along
# the carrier changes the amplitude, and the one across it changes the phase. We measure their
# variances in units of the vacuum's variance, so that laser light has 1 for both. Three things
# happen to the light, in this order.
#
# 1. **Squeezing** by the factor $s = 10^{\text{dB}/10}$ lowers the phase variance to $1/s$, and
#    raises the amplitude variance to $s$. It does so over a band much wider than the signal's.
# 2. **The signal** shifts the phase quadrature at random. As in
#    [the last chapter](#chapters/detection), it adds the variance $\phi_j$ in its eigenmode $j$.
# 3. **Loss** acts as a beam splitter. It keeps the fraction $\eta$ of each variance, and adds
#    $1-\eta$ from the vacuum that enters through its other port.
#
# The light's own noise is white, so it is the same in the eigenmodes as in the time steps. The
# eigenmodes therefore arrive as independent Gaussian states. Their amplitude variance is
# $\sigma_\text{amp}$ and their phase variance is $\sigma_\text{phase}+\eta\phi_j$, where
#
# <a id="eq-lossy-light"></a>
# $$
# \begin{aligned}
# \sigma_\text{amp} &= \eta s+1-\eta,\\
# \sigma_\text{phase} &= \eta/s+1-\eta,\\
# \sigma_\text{amp}\sigma_\text{phase} &= 1+\eta(1-\eta)\frac{(s-1)^2}s .
# \end{aligned}
# \tag{Squeezing 1}
# $$
#
# The product of the two variances is 1 for a pure state, such as the vacuum. It exceeds 1 only if
# there is both squeezing *and* loss. Throughout, $C$ is the signal-to-noise ratio that we would
# have with laser light and no loss.

# %%
s = 10 ** (squeezing / 10)


def lossy_light(s, efficiency):
    """Eq. (Squeezing 1): the two variances, and how far their product exceeds 1."""
    amplitude = efficiency * s + 1 - efficiency
    phase = efficiency / s + 1 - efficiency
    excess = efficiency * (1 - efficiency) * (s - 1) ** 2 / s
    return amplitude, phase, excess


# Follow one mode through the experiment, at the lowest of the efficiencies.
efficiency = efficiencies[0]
phi = 2 / s  # a signal large enough to see
rows = [{"stage": "squeezed", "amplitude": s, "phase": 1 / s, "added": phi}]

# An unsqueezer multiplies the phase variance by its gain, and divides the other by it.
amplitude, phase, _ = lossy_light(s, efficiency)
gains = {"after loss": 1, "unsqueezed": np.sqrt(amplitude / phase)}
gains["over-unsqueezed"] = amplitude
for stage, gain in gains.items():
    row = {"stage": stage, "amplitude": amplitude / gain, "phase": phase * gain}
    row["added"] = efficiency * phi * gain
    rows.append(row)

stages = book.publish(
    "squeezing_light", rows, squeezing=squeezing, efficiency=efficiency
)

# %% tags=["hide-input", "drawing"]
# Draw the noise of that mode at each stage.
figure, panels = book.panels(1, 4, height=2.9, sharey=True)
figure.set_layout_engine("compressed")  # which allows for square panels
reach = 1.15 * np.sqrt(max(*stages.amplitude, *(stages.phase + stages.added)))
for panel, stage in zip(panels, stages, strict=True):
    width = np.sqrt(stage.amplitude)
    without_signal = np.sqrt(stage.phase)
    with_signal = np.sqrt(stage.phase + stage.added)
    panel.add_patch(Ellipse((0, 0), 2 * width, 2 * with_signal, color="0.25", lw=0))
    panel.add_patch(Ellipse((0, 0), 2 * width, 2 * without_signal, color="0.8", lw=0))
    panel.add_patch(Ellipse((0, 0), 2, 2, fill=False, linestyle="--", linewidth=0.8))
    # Not drawn, but it puts the ellipses' sizes into the figure's data file.
    hidden = dict(visible=False, label="_half axes")
    panel.plot([width, width], [without_signal, with_signal], **hidden)
    panel.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1)
    panel.set(title=f"{panel.get_title('left')} {stage.stage}", xlabel="amplitude")
panels[0].set(ylabel="phase")

key = {
    "vacuum": {"color": "black", "linestyle": "--", "linewidth": 0.8},
    "without the signal": {"color": "0.8", "linewidth": 7},
    "what the signal adds": {"color": "0.25", "linewidth": 7},
}
book.legend(figure, extra=key)
caption = rf"""The noise of one mode, at one standard deviation, for {number(squeezing, None)} dB
and $\eta$ = {number(stages.efficiency[0], None)}. (a) Before the loss, and (b) after it. (c) The
unsqueezer makes the light grey ellipse a circle, but cannot change its area. A circle larger than
the vacuum's is thermal light. (d) A stronger unsqueezer, which we
[use later](#The-quantum-limit,-and-how-to-reach-it)."""
alt = "Four noise ellipses in the plane of amplitude and phase, each with the vacuum's circle."
book.show(figure, "squeezed_light", caption, alt)

# %% [markdown]
# ## Two kinds of loss
#
# > squeezer → signal → **loss $\eta$** → unsqueezer → **loss $\eta_\text{c}$** → counts.
#
# Every readout suffers the first loss. It mixes vacuum into the squeezed light, and so adds noise.
# Only counting suffers the second loss, in the spectrometer and its detectors, which register the
# fraction $\eta_\text{c}$ of the photons. This loss adds no noise: a mode that held no photon still
# holds none. In the library, $\eta$ is `efficiency` and $\eta_\text{c}$ is `counter_efficiency`.
#
# ## Three readouts
#
# **Squeezed homodyne detection** sees only the phase quadrature, which holds the signal
# $\eta\phi_j$ on top of the noise $\sigma_\text{phase}$. Only the ratio of these two matters. So at
# every $T$, the paper's results hold with another value of $C$:
#
# <a id="eq-squeezed-homodyne"></a>
# $$
# C\to\frac{\eta\,C}{\sigma_\text{phase}} .
# \tag{Squeezing 2}
# $$
#
# **Plain counting** only loses photons, so the paper's results hold with $C\to\eta_\text{c}\eta C$.
#
# **Unsqueezing, then counting.** The unsqueezer multiplies the phase variance by a factor, its
# *gain*, and divides the amplitude variance by the same factor. The fewest photons are left when
# the two variances end up equal, as in panel (c). That takes the gain
# $\sqrt{\sigma_\text{amp}/\sigma_\text{phase}}$. The signal is in the phase, so its variance grows
# by this gain too. Apart from the signal, what is left is thermal light. With $\bar n$ photons in
# each mode, thermal light has the variance $2\bar n+1$. So
#
# <a id="eq-unsqueezed"></a>
# $$
# \begin{aligned}
# C&\to\eta_\text{c}\eta\,C\sqrt{\sigma_\text{amp}/\sigma_\text{phase}},\\
# 2\bar n+1 &= \sqrt{\sigma_\text{amp}\sigma_\text{phase}} ,
# \end{aligned}
# \tag{Squeezing 3}
# $$
#
# and the counter sees this signal on a background of $\eta_\text{c}\bar n$ thermal photons per
# mode. Without loss $\bar n = 0$, and both squeezed readouts have $C\to sC$, as the paper says.
#
# To compare the two kinds of loss, we start without any, and then lose the same fraction of the
# light in one place or the other.

# %%
efficiency = efficiencies[0]
places = {  # each with its η and η_c
    "Nowhere": (1.0, 1.0),
    "Before the unsqueezer": (efficiency, 1.0),
    "In the counter": (1.0, efficiency),
}
rows = []
for place, (before, in_counter) in places.items():
    light = dict(squeezing=squeezing, counter_efficiency=in_counter)
    row = {"place": place, "snr": snrs[0], "efficiency": before, **light}
    rows.append(row | information_rates(snrs[0], before, light))

losses = book.publish("squeezing_places", rows)

# %% tags=["remove-input"]
# Show the time that each readout needs, for each place of the loss.
say(
    rf"""This is the time $T$ needed to measure $\theta$ to 10%, which takes $\theta^2J = 100$, at
    $C$ = {number(snrs[0], None)}. The loss leaves the fraction
    {number(losses.efficiency.min(), None)} of the light."""
)
compared = ["homodyne", "plain", "unsqueezed"]
rows = []
for row in losses:
    rows.append([row.place, *(100 / row[readout] for readout in compared)])
headings = [NAMES[readout].capitalize() for readout in compared]
book.table(["Where light is lost", *headings], rows)

# %% [markdown]
# ## How fast loss removes the lead
#
# Without loss, counting's *lead*, its information divided by that of homodyne detection, grows as
# $1/C$ as the signal weakens. With thermal photons, the counter must find a small change in a
# noise, just as the homodyne detector must. Once the signal's photons per mode are far fewer than
# $\bar n$, both informations are proportional to $C^2$, and the lead stops growing. In a long
# record it levels off at
#
# <a id="eq-lossy-lead"></a>
# $$
# R = \frac{J^\text{count}_\text{long}}{J^\text{hom}_\text{long}} =
# \frac{\eta_\text{c}\,(2\bar n+1)^2}{8\bar n\,(1+\eta_\text{c}\bar n)} .
# \tag{Squeezing 4}
# $$
#
# <details>
# <summary>The information of a weak signal in thermal light</summary>
#
# **The distribution of one count.** At long times the eigenmodes are the cosine and the sine at
# each frequency $\omega_m$. Both have $\phi = 2x_m$, where $x_m = 2\mathcal NS_X(\omega_m)$, and
# $N_m$ counts the photons in both. Thermal light is a coherent state with random Gaussian
# quadratures, and so is the signal. So $N_m$ is Poisson, with a random mean that is the sum of four
# squared Gaussians: two amplitude quadratures and two phase quadratures.
#
# If a Poisson mean is the sum of two squared Gaussians of equal variance, the count has the
# Bose–Einstein distribution [(2.32–2.35)](#eq-bose-einstein). So pair the two amplitudes, and pair
# the two phases. Then $N_m$ is the sum of two independent Bose–Einstein counts, with the means
# $\eta_\text{c}\bar n$ and $\eta_\text{c}\bar n+\Delta$. By [(Squeezing 3)](#eq-unsqueezed), the
# signal's part is
#
# $$
# \Delta = \eta_\text{c}\eta\,x_m\sqrt{\sigma_\text{amp}/\sigma_\text{phase}} .
# $$
#
# **Its information.** Without the signal the two counts have the same distribution, and we see only
# their sum. So it does not matter which of the two means the signal raises. Small changes add, so
# to first order, raising one mean by $\Delta$ has the same effect as raising each by $\Delta/2$.
#
# The sum of two Bose–Einstein counts with *equal* means has the negative binomial distribution. The
# derivative of its log-probability with respect to the mean is linear in $N_m$, and in that case
# Stein's bound [(2.19)](#eq-stein) is exact. So the count adds to $\theta^2J$ the squared shift of
# its mean, divided by its variance:
#
# $$
# \frac{\Delta^2}{2\eta_\text{c}\bar n\,(1+\eta_\text{c}\bar n)} .
# $$
#
# **The ratio.** By [(3.3)](#eq-j-hom-long) and [(Squeezing 2)](#eq-squeezed-homodyne), homodyne
# detection gets $(2\eta x_m/\sigma_\text{phase})^2$ from the same two modes. Divide the two
# results, and use $\sigma_\text{amp}\sigma_\text{phase} = (2\bar n+1)^2$. The signal $x_m$ cancels,
# and [(Squeezing 4)](#eq-lossy-lead) is left.
#
# </details>
#
# For a counter with no loss of its own, [(Squeezing 1)](#eq-lossy-light) turns this into
#
# $$
# R = \frac12+\frac s{2\eta(1-\eta)(s-1)^2} .
# $$
#
# So with strong squeezing, $R$ is large only if the loss $1-\eta$ is well below $1/s$. **The more
# we squeeze, the less loss it takes to remove counting's lead.**


# %%
def thermal_photons(s, efficiency):
    """The n of Eq. (Squeezing 3), in a form that keeps its digits when it is small."""
    *_, excess = lossy_light(s, efficiency)
    return excess / (2 * np.sqrt(1 + excess) + 2)


def weak_lead(s, efficiency, counter_efficiency):
    """The R of Eq. (Squeezing 4). Without thermal photons the lead has no ceiling."""
    thermal = thermal_photons(s, efficiency)
    if thermal == 0:
        return np.inf
    counted = counter_efficiency * thermal
    return counter_efficiency * (2 * thermal + 1) ** 2 / (8 * thermal * (1 + counted))


curve_losses = np.geomspace(1e-6, 0.5, 21)  # for the figure
quoted_losses = [0.0, 0.01, 0.1]  # for its caption
rows = []
for snr in (1e-4, 1e-3, 0.01, 0.1):
    for loss in sorted([*curve_losses, *quoted_losses]):
        rate = information_rates(snr, 1 - loss, settings)
        row = {"snr": snr, "efficiency": 1 - loss, "loss": loss}
        row["lead"] = rate["unsqueezed"] / rate["homodyne"]
        row["weak_lead"] = weak_lead(s, 1 - loss, counter_efficiency)
        rows.append(row)

leads = book.publish("squeezing_lead", rows, **settings)

# %% tags=["hide-input", "drawing"]
# Draw the lead against the loss.
curves = leads[np.isin(leads.loss, curve_losses)]
quoted = leads[np.isin(leads.loss, quoted_losses) & (leads.snr == leads.snr.min())]

figure, (panel,) = book.panels(1, 1, height=3.2)
for i, snr in enumerate(np.unique(curves.snr)):
    curve = curves[curves.snr == snr]
    panel.loglog(curve.loss, curve.lead, **book.colour(i), label=f"$C$ = {snr:g}")
panel.set(xlim=curve_losses[[0, -1]], xlabel=r"loss $1-\eta$")
bottom = 0.8 * min(leads.lead.min(), 1)
top = 2 * max(leads.lead.max(), 1)
panel.set(ylim=(bottom, top), ylabel="counting / homodyne")
panel.axhline(1, color="0.6", linewidth=0.7)
panel.minorticks_off()

lossless, one_percent, ten_percent = quoted.lead
caption = f"""The lead of unsqueezing and counting over squeezed homodyne detection, for measuring,
with {number(squeezing, None)} dB and four values of $C$ that are the book's own. At
$C$ = {number(quoted.snr[0], None)} the lead is {number(lossless)} without loss,
{number(one_percent)} with a loss of 1%, and {number(ten_percent)} with a loss of 10%."""
if curve.weak_lead.min() < top:
    thin = dict(linestyle="--", color="0.4", linewidth=0.9)
    panel.plot(curve.loss, curve.weak_lead, **thin, label="$R$")
    caption += " The grey dashed line is $R$, the lead for the weakest signals."
book.legend(figure, columns=5)
alt = (
    "The lead of counting over homodyne detection against the loss, for four signals."
)
book.show(figure, "lossy_lead", caption, alt)

# %% [markdown]
# ## Which readout wins
#
# For a weak signal, [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long) give the three readouts
# these informations, in units of $T/8\theta^2$:
#
# - Plain counting: $\eta_\text{c}\eta C$.
# - Squeezed homodyne: $(\eta C/\sigma_\text{phase})^2$.
# - Unsqueeze and count: $R\,(\eta C/\sigma_\text{phase})^2$.
#
# As $C$ falls, the first shrinks more slowly than the other two. Setting it equal to the larger of
# them shows that **for measuring, plain counting wins below**
#
# <a id="eq-squeezer-off"></a>
# $$
# C = \frac{\eta_\text{c}\,\sigma_\text{phase}^2}{\eta\,\max(1,R)} .
# \tag{Squeezing 5}
# $$
#
# Plain counting may also win above this value, because once the signal is no longer weak, the
# squeezed readouts have less information than their $C^2$ formulas say.
#
# **For detecting, plain counting wins up to a $C$ that is at least fourteen times higher.** The
# reason is that it needs less information than its rivals do. For plain counting of a weak signal,
# $\theta^2J$ is the mean number of photons, and 3 photons suffice if 5% of signals may be missed.
# The squeezed readouts must find the signal in noise. For them $\theta^2J$ is the $z^2$ of
# [(Detection 6)](#eq-photons-needed), which must reach 44 for five sigma and 5% of misses. So they
# need $44/3$ times as much information as plain counting. Their information relative to that of
# plain counting is proportional to $C$, so they catch up only when $C$ is $44/3$ times higher.
#
# ### With dark counts
#
# With $b$ dark counts per mode, plain counting too must find the signal in noise. For a very weak
# signal, its information becomes $(\eta_\text{c}\eta C)^2/8b$, in the same units. Now all three
# informations are proportional to $C^2$, and it is $b$ that decides which readout wins.
#
# - **Squeezed homodyne detection** has no dark counts. It beats plain counting once $b$ exceeds
#   $\eta_\text{c}^2\sigma_\text{phase}^2/8$.
# - **The counter behind the unsqueezer** has the same dark counts, and the thermal photons too. So
#   the variance of its count in one mode is $b+\eta_\text{c}\bar n(1+\eta_\text{c}\bar n)$, where
#   plain counting has $b$. In return, the square of its signal is
#   $\sigma_\text{amp}/\sigma_\text{phase}$ times larger. It beats plain counting once the ratio of
#   the two variances is below that factor.
#
# Plain counting must beat both. So **for measuring or for detecting a very weak signal, switch the
# squeezer off only if $b$ is below**
#
# <a id="eq-dark-tie"></a>
# $$
# b = \min\bigg[\frac{\eta_\text{c}^2\sigma_\text{phase}^2}8,\;
# \frac{\eta_\text{c}\bar n\,(1+\eta_\text{c}\bar n)}{\sigma_\text{amp}/\sigma_\text{phase}-1}
# \bigg].
# \tag{Squeezing 6}
# $$
#
# "Very weak" means that the signal's photons in its brightest mode, $\eta_\text{c}\eta C/4$, are
# far fewer than $b$. For measuring, the rule is then good to about 1%, from 0.1 to 30 dB. If the
# signal's photons are $b/10$, squeezing already helps at a $b$ that is up to 10% lower.

# %%
rows = []
for efficiency in efficiencies:
    _, phase, excess = lossy_light(s, efficiency)
    counted = counter_efficiency * thermal_photons(s, efficiency)
    lead = weak_lead(s, efficiency, counter_efficiency)

    row = {"efficiency": efficiency, "snr_tie": None, "background_tie": None}
    if s > 1:  # without squeezing there is nothing to switch off
        # Eq. (Squeezing 5)
        row["snr_tie"] = counter_efficiency * phase**2 / (efficiency * max(1, lead))
        # Eq. (Squeezing 6)
        against_homodyne = (counter_efficiency * phase) ** 2 / 8
        extra_gain = efficiency * (s - 1 / s) / phase  # σ_amp / σ_phase - 1
        against_unsqueezing = counted * (1 + counted) / extra_gain
        row["background_tie"] = min(against_homodyne, against_unsqueezing)

    # For "The quantum limit", below: 1 / [1 - (σ_amp σ_phase)⁻²].
    row["largest_lead"] = np.inf
    if excess > 0:
        row["largest_lead"] = (1 + excess) ** 2 / (excess * (2 + excess))
    rows.append(row)

rules = book.publish("squeezing_rules", rows, **settings)

# %% tags=["remove-input"]
# Say what the two rules give.
if rules[0].snr_tie is None:
    sentences = [
        "With 0 dB there is no squeezer to switch off, and neither rule applies."
    ]
else:
    sentences = [f"Here are both rules for {number(squeezing, None)} dB."]
    for rule in rules[::-1]:
        text = rf"- With $\eta$ = {number(rule.efficiency, None)},"
        if rule.efficiency == 1:
            text += " no light is lost, and squeezing always helps."
        else:
            text += f""" [(Squeezing 5)](#eq-squeezer-off) gives $C$ = {number(rule.snr_tie, 2)},
            and [(Squeezing 6)](#eq-dark-tie) gives $b$ = {number(rule.background_tie, 2)}."""
        sentences.append(text)
say(*sentences)

# %% [markdown]
# [The planning chapter](#chapters/planning) compares the readouts for your own laboratory.
#
# ## An angle between the squeezers
#
# <a id="equation-angle"></a>Suppose that $\eta = 1$, but that the unsqueezer's axis is turned by a
# small angle $\psi$ from the squeezer's. The light then stays slightly squeezed, and holds pairs of
# photons even without a signal. A counter with no loss can tell these pairs from the signal's
# single photons. A lossy counter often registers only one photon of a pair, and that photon acts as
# a dark count. For $s\ge10$ and $\psi\le0.2/s$, **unsqueezing and counting then measures $\theta$
# more slowly than plain counting does, below about**
#
# <a id="eq-angle-tie"></a>
# $$
# C = 2(1-\eta_\text{c})\,\psi^2 .
# \tag{Squeezing 7}
# $$


# %% tags=["hide-input"]
# The exact distribution of the counts behind a turned unsqueezer.
def count_chances(phi, angle, s, counter_efficiency):
    """The chance of n photons in a pair of sidebands: a row for each n, a column for each φ."""
    # The light arrives with the variances s and 1/s + φ. Along the unsqueezer's axes,
    # each keeps the share cos²ψ and gains sin²ψ of the other. The first is then divided
    # by s, and the second multiplied by s. That gives the sum of the two variances
    # along the ellipse's own axes, and their product stays 1 + sφ.
    stretch = s - 1 / s
    from_angle = stretch * (stretch - phi) * np.sin(angle) ** 2
    excess = s * phi + from_angle  # their sum, less 2
    difference = np.sqrt(excess**2 + 4 * from_angle)

    # As in thermal light, the count is the sum of two Bose-Einstein counts, with the
    # means η_c (variance - 1) / 2. The formula holds even if one mean is negative.
    larger = counter_efficiency * (excess + difference) / 4
    smaller = counter_efficiency * (excess - difference) / 4
    chances = np.zeros((20, phi.size))  # the light is faint, so n < 20 is enough
    n = np.arange(len(chances))[:, np.newaxis]
    first = larger**n / (1 + larger) ** (n + 1)
    second = smaller**n / (1 + smaller) ** (n + 1)
    for total in range(len(chances)):
        chances[total] = np.sum(first[: total + 1] * second[total::-1], axis=0)
    return chances


# %% tags=["hide-input"]
# The time that such counts need to measure the variance.
def time_to_measure(snr, *light):
    """The T at which θ²J reaches 100, in a long record."""
    # With ω = tan(u), equal steps of u cover all frequencies.
    step = np.pi / 200
    u = np.arange(step / 2, np.pi / 2, step)
    phi = snr * np.cos(u) ** 2  # which is C / (1 + ω²)
    chances = count_chances(phi, *light)
    change = count_chances(1.01 * phi, *light) - count_chances(0.99 * phi, *light)
    slopes = change / 0.02  # θ times the derivative with respect to θ
    information = np.sum(slopes**2 / np.maximum(chances, 1e-20), axis=0)
    return 100 / np.sum(information * step / np.cos(u) ** 2 / (2 * np.pi))


# As in "Three readouts", we put the lowest of the efficiencies into the counter.
in_counter = efficiencies[0]
rows = []
for snr in (0.1 / s, 0.001 / s):
    for angle in (0.0, 0.05 / s, 0.2 / s):
        row = {"snr": snr, "angle": angle}
        row["plain_time"] = time_to_measure(snr, 0, 1, in_counter)
        row["unsqueezed_time"] = time_to_measure(snr, angle, s, in_counter)
        rows.append(row)

light = dict(squeezing=squeezing, efficiency=1.0, counter_efficiency=in_counter)
turned = book.publish("squeezing_angle", rows, **light)

# %% tags=["remove-input"]
# Show those times.
rows = []
for snr in np.unique(turned.snr)[::-1]:
    own = turned[turned.snr == snr]
    rows.append([number(snr, 2), own.plain_time[0], *own.unsqueezed_time])
headings = [rf"$\psi$ = {1e3 * angle:.3g} mrad" for angle in own.angle]

worst = turned[-1]
say(
    rf"""The table gives the time needed to measure $\theta$ to 10%, by plain counting and by
    unsqueezing at three angles. It is for {number(squeezing, None)} dB and
    $\eta_\text{{c}}$ = {number(worst.counter_efficiency, None)}, with values of $C$ and $\psi$ that
    the book chooses to suit the squeezing. For the weaker signal and the largest angle, unsqueezing
    takes {number(worst.unsqueezed_time / worst.plain_time, 2)} times as long as plain counting."""
)
book.table(["$C$", "Plain counting", *headings], rows)

# %% [markdown]
# The library itself assumes that $\psi = 0$.
# [What the model leaves out](#docs/limits/what-the-model-leaves-out) lists other such effects.
#
# ## The quantum limit, and how to reach it
#
# Could some fourth readout measure $\theta$ better from the squeezed light? Raise the unsqueezer's
# gain to $\sigma_\text{amp}$, as in panel (d) of the ellipses. We call that *over-unsqueezing*. The
# amplitude variance is then 1, and the phase variance is
# $\sigma_\text{amp}(\sigma_\text{phase}+\eta\phi_j)$. Write this phase variance as $1+\phi_j'$, so
# that
#
# <a id="eq-over-unsqueezed"></a>
# $$
# \phi_j' = (\sigma_\text{amp}\sigma_\text{phase}-1)+\eta\sigma_\text{amp}\phi_j .
# \tag{Squeezing 8}
# $$
#
# The light now has the vacuum's noise in both quadratures, with $\phi_j'$ added to the phase.
# **That is just laser light with a modulated phase.** The first term of $\phi_j'$ is a known white
# phase noise, and the second is our signal, as a laser of another power would show it. So the
# quantum limit for laser light, [(Theory 1)](#eq-quantum-bound), applies with the $\phi_j'$ as its
# eigenvalues. Changing $\theta$ does not change the eigenmodes, so only the terms with $j = k$
# remain. In them $\theta\,\partial_\theta\phi_j' = \eta\sigma_\text{amp}\phi_j$, which gives
#
# $$
# \theta^2J^\text{EC} = \frac12\sum_j\frac{(\eta\sigma_\text{amp}\phi_j)^2}{(1+\phi_j')^2-1} .
# $$
#
# Dividing the numerator and the denominator by $\sigma_\text{amp}^2$ leaves
#
# <a id="eq-lossy-limit"></a>
# $$
# \theta^2J^\text{EC} = \frac12\sum_j
# \frac{(\eta\phi_j)^2}{(\sigma_\text{phase}+\eta\phi_j)^2-1/\sigma_\text{amp}^2} .
# \tag{Squeezing 9}
# $$
#
# The unsqueezer destroys no information, since another squeezer could undo it. So this is also the
# quantum limit of the light that arrives. And in a long record, a perfect counter reaches the limit
# for laser light. So **over-unsqueezing, followed by a perfect counter, gets all the information
# that this light holds.**
#
# The homodyne information is the same sum without the term $1/\sigma_\text{amp}^2$. That term
# matters most when $\phi_j$ is small. Setting $\phi_j = 0$ in the denominator therefore shows that,
# at any $C$ and $T$, no measurement has more than
# $1/[1-(\sigma_\text{amp}\sigma_\text{phase})^{-2}]$ times the homodyne information.

# %% tags=["remove-input"]
# Say how large that factor is.
lossiest = rules[0]
start = rf"With {number(squeezing, None)} dB and $\eta$ = {number(lossiest.efficiency, None)},"
if lossiest.largest_lead < np.inf:
    say(f"{start} that factor is {number(lossiest.largest_lead)}.")
else:
    say(f"{start} the light is in a pure state, and that factor is infinite.")

# %% [markdown]
# This is the limit for *this light* only. [Gardner et al. (2025)](#cite-gardner2024) find the limit
# over all states of light. Where loss dominates, reaching their limit takes states and measurements
# that are not Gaussian.
#
# ## Finite times
#
# The map's colours are for long records. A short record makes every $\phi_j$ small, just as a weak
# signal does. So if any light is lost, a short enough record favours plain counting. We follow all
# four readouts from short records to long ones, for the weakest of `snrs` with the least loss, and
# for the strongest with the most loss.


# %% tags=["hide-input"]
# How to ask the library about each of the four readouts.
def over_unsqueezed(e):
    """The experiment with laser light that e becomes, by Eq. (Squeezing 8)."""
    amplitude, _, excess = lossy_light(10 ** (e.squeezing / 10), e.efficiency)
    flux = e.efficiency * amplitude * e.flux
    parts = {"signal": e.signal}
    if excess > 0:
        # An OU process that forgets its value within one step is white noise.
        shot_noise = 1 / (4 * flux * e.dt)
        parts["white"] = ns.OrnsteinUhlenbeck(excess * shot_noise, rate=100 / e.dt)
    return e.replace(signal=ns.Sum(**parts), flux=flux, efficiency=1, squeezing=0)


def set_up(readout, e):
    """The library's experiment and detector, and its name for the signal's variance."""
    if readout == "homodyne":
        return e, "homodyne", "variance"
    if readout == "plain":
        return e.replace(squeezing=0), "counting", "variance"
    if readout == "unsqueezed":
        return e, "counting", "variance"
    return over_unsqueezed(e), "counting", "signal.variance"


def information(e, detector, wrt):
    if detector == "homodyne":
        return ns.fisher.homodyne(e, wrt)  # Eq. (2.4)
    return ns.fisher.counting_bound(e, wrt)  # Stein's bound, Eq. (2.19)


# %% tags=["hide-input"]
# Each readout's information against T, in those two cases.
readouts = ["homodyne", "plain", "unsqueezed", "over_unsqueezed"]
cases = [(snrs[0], efficiencies[-1])]
if len(rates) > 1:
    cases.append((snrs[-1], efficiencies[0]))

rows = []
long_enough = {}
for snr, efficiency in cases:
    rate = information_rates(snr, efficiency, settings)
    # A time at which every readout measures θ to 10%, and the record's ends are forgotten.
    precise = 100 / min(rate.values())
    settled = 100 * np.sqrt(1 + s * snr)
    long_enough[snr, efficiency] = min(max(precise, settled), 1e14 * dt)

    times = [*np.geomspace(max(0.1, dt), 30, 18), 100, *durations]
    times.append(30 * long_enough[snr, efficiency])
    for samples in np.unique(np.round(np.array(times) / dt)):
        e = ns.Experiment.from_snr(snr, samples * dt, dt, efficiency, **settings)
        row = {"snr": snr, "efficiency": efficiency, "duration": e.duration}
        for readout in readouts:
            row[readout] = information(*set_up(readout, e))
        row["homodyne_long"] = rate["homodyne"] * e.duration
        rows.append(row)

finite = book.publish("squeezing_finite", rows, dt=dt, **settings)

# %% tags=["hide-input"]
# As a check, simulate each readout in a long record, and estimate θ in every trial.
LEAST_INFORMATION = 50  # with less, the error need not be close to 1 / J
MOST_PHOTONS = 1e14  # that the library can simulate
MOST_EXCESS = 29  # with more thermal light than this, a trial is slow

rows = []
for snr, efficiency in cases:
    *_, excess = lossy_light(s, efficiency)
    homodyne_rate = information_rates(snr, efficiency, settings)["homodyne"]
    for i, readout in enumerate(readouts):
        # Each readout gets its own duration, which keeps the points apart.
        duration = long_enough[snr, efficiency] * 2.2**i
        squeezed = ns.Experiment.from_snr(snr, duration, dt, efficiency, **settings)
        e, detector, wrt = set_up(readout, squeezed)
        predicted = information(e, detector, wrt)
        photons = s * e.flux * e.signal.variance * e.duration
        if readout == "unsqueezed":
            photons += e.samples * thermal_photons(s, efficiency)
        too_slow = readout == "unsqueezed" and excess > MOST_EXCESS
        if predicted < LEAST_INFORMATION or photons >= MOST_PHOTONS or too_slow:
            continue

        run = ns.monte_carlo(e, detector, trials, seed, wrt=wrt, spectrum="expected")
        low, high = ns.Bootstrap([run], 1000, seed=seed).interval(run, "mse")
        row = {"snr": snr, "efficiency": efficiency, "duration": e.duration}
        row |= {"readout": readout, "mse": run.mse, "mse_low": low, "mse_high": high}
        row["information"] = predicted
        row["homodyne_long"] = homodyne_rate * e.duration
        # The cube root of a mean square is nearly Gaussian, even with few trials.
        row["difference"] = (np.cbrt(run.mse * predicted) - 1) * np.sqrt(4.5 * trials)
        rows.append(row)

simulated = book.publish(
    "squeezing_simulated", rows, dt=dt, **settings, trials=trials, seed=seed
)

# %% tags=["hide-input", "drawing"]
# Draw the informations, and the simulated points.
styles = {
    "homodyne": book.colour("homodyne") | {"linestyle": "-"},
    "plain": book.colour("counting") | {"linestyle": "-"},
    "unsqueezed": book.colour("counting") | {"linestyle": "--"},
    "over_unsqueezed": book.colour("counting") | {"linestyle": ":"},
}
markers = dict(zip(readouts, "osD^", strict=True))

figure, panels = book.panels(1, len(cases), height=3.6)
for panel, (snr, efficiency) in zip(panels, cases, strict=True):
    curves = finite[(finite.snr == snr) & (finite.efficiency == efficiency)]
    for readout in readouts:
        ratio = curves[readout] / curves.homodyne_long
        panel.loglog(curves.duration, ratio, **styles[readout], label=NAMES[readout])
    for point in simulated:
        if (point.snr, point.efficiency) == (snr, efficiency):
            errors = np.array([point.mse, point.mse_high, point.mse_low])
            value, *ends = 1 / (errors * point.homodyne_long)
            style = styles[point.readout] | {"marker": markers[point.readout]}
            style["label"] = f"_simulated, {NAMES[point.readout]}"
            book.points(panel, [point.duration], [value], [ends], **style)

    longest = curves[-1]
    slowest = min(longest[readout] for readout in readouts) / longest.homodyne_long
    panel.set_ylim(bottom=slowest / 2.2)
    title = rf"{panel.get_title('left')} $C$ = {number(snr, None)}, $\eta$ = {efficiency:g}"
    panel.set(
        title=title, xlabel="$T$", ylabel=r"$J\,/\,J^\mathrm{hom}_\mathrm{long}$"
    )
    panel.xaxis.minorticks_off()

caption = r"""Each readout's information about $\theta$, divided by the long-time information of
squeezed homodyne detection. For counting, the curves show Stein's lower bound."""
if len(simulated):
    caption += f""" Each point is one over the mean-square error of {trials:,} simulated
    experiments, in the same unit, with its 95% interval."""
book.legend(figure, columns=2)
alt = "Information against observation time, for four readouts."
book.show(figure, "squeezing_finite", caption, alt)

# %% tags=["remove-input"]
# Say whether the simulations agree with the curves.
if len(simulated):
    largest = abs(simulated.difference).max()
    text = f"The simulated errors differ from $1/J$ by at most {largest:.1f} standard errors,"
    if largest < 4:
        text += " as chance allows."
    else:
        text += " which is **more than chance allows**."
else:
    text = "The figure has no simulated points."
if left_out := len(cases) * len(readouts) - len(simulated):
    text += f""" We left out {left_out} of the {len(cases) * len(readouts)} simulations, because
    their records would be too long or hold too many photons."""
say(text)

# %% [markdown]
# ## Exercises
#
# **1.** Take a very weak signal, and a counter with no loss of its own. If the squeezing is slight,
# unsqueezing and counting measures $\theta$ faster than squeezed homodyne detection does, whatever
# $\eta$ is. Up to how many decibels is that true?
#
# <details>
# <summary>Solution</summary>
#
# We need $R>1$, which is the same as $\eta(1-\eta)(s-1)^2<s$. The worst case is $\eta = \tfrac12$,
# where the condition is $(s-1)^2<4s$. So $s<3+2\sqrt2$, which is 7.66 dB. At that squeezing the two
# informations should be equal:
#
# ```python
# import noisespec as ns
#
# e = ns.Experiment.from_snr(1e-6, duration=100, efficiency=0.5, squeezing=7.66)
# print(f"R = {ns.splot.counting(e) / ns.splot.homodyne(e):.2f}")
# # Prints:
# # R = 1.00
# ```
#
# </details>
#
# **2.** Suppose that the light is lost between the squeezer and the signal, and that $\mathcal N$
# is the flux which meets the signal. What changes?
#
# <details>
# <summary>Solution</summary>
#
# The noise is still given by [(Squeezing 1)](#eq-lossy-light). But the signal now adds $\phi_j$ to
# the phase variance, where it added $\eta\phi_j$. So every result holds with $C/\eta$ in place of
# $C$. The thermal photons are the same as before: a loss spoils the squeezing wherever it lies
# between the two squeezers.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`squeezing`** has a row for each `efficiency` and `snr`. The true variance is 1 in every table.
#
# - `homodyne`, `plain`, `unsqueezed`: the long-time information about the variance, per unit time,
#   of squeezed homodyne detection, of plain counting, and of unsqueezing and counting.
#
# **`squeezing_map`** has a row for each point of the map's grid.
#
# - `homodyne`, `plain`, `unsqueezed`: as in `squeezing`.
#
# **`squeezing_detecting`** is the map's line. At each row's `snr` and `efficiency`, the better
# squeezed readout and plain counting both need about `duration` to detect the signal.
#
# - `tie_found`: false if one side won at every efficiency tried. The row then has the efficiency at
#   which the search ended.
#
# **`squeezing_ranges`** has a row for each `efficiency`, question and range of C.
#
# - `question`: `measuring` or `detecting`.
# - `snr_low`, `snr_high`: the ends of the range. Where two ranges meet, the value is rounded to
#   three digits for measuring, and to one for detecting.
# - `squeezing_wins`: true if a squeezed readout is faster than plain counting in this range.
#
# **`squeezing_light`** has a row for each noise ellipse.
#
# - `stage`: how far the light has come.
# - `amplitude`, `phase`: the variances of the two quadratures without the signal.
# - `added`: what the signal adds to the phase variance.
#
# **`squeezing_places`** compares the two kinds of loss.
#
# - `place`: where the light is lost.
# - `homodyne`, `plain`, `unsqueezed`: as in `squeezing`.
#
# **`squeezing_lead`** has a row for each `snr` and `efficiency` of the figure of counting's lead.
#
# - `loss`: one less the efficiency.
# - `lead`: the long-time information of unsqueezing and counting, divided by that of squeezed
#   homodyne detection.
# - `weak_lead`: the same for the weakest signals, which is the R of Eq. (Squeezing 4).
#
# **`squeezing_rules`** has a row for each `efficiency`. At 0 dB its two ties have no value.
#
# - `snr_tie`: the C below which plain counting is sure to measure fastest, Eq. (Squeezing 5).
# - `background_tie`: the dark counts per mode below which plain counting is fastest for a very weak
#   signal, Eq. (Squeezing 6).
# - `largest_lead`: the largest factor by which any measurement's information can exceed that of
#   squeezed homodyne detection.
#
# **`squeezing_angle`** has a row for each `snr` and angle.
#
# - `angle`: the angle between the two squeezers' axes, in radians.
# - `plain_time`, `unsqueezed_time`: the time needed to measure the variance to 10%, by plain
#   counting and by unsqueezing and counting.
#
# **`squeezing_finite`** has a row for each `duration`, in each panel of the last figure.
#
# - `homodyne`, `plain`, `unsqueezed`, `over_unsqueezed`: each readout's information about the
#   variance, in the whole record. For counting it is Stein's bound.
# - `homodyne_long`: the long-time limit of `homodyne`.
#
# **`squeezing_simulated`** has a row for each point of that figure, with its `readout`.
#
# - `mse`, `mse_low`, `mse_high`: the mean-square error, and the ends of its 95% bootstrap interval.
# - `information`, `homodyne_long`: this readout's information, and the long-time homodyne one.
# - `difference`: the MSE less the inverse of the information, in standard errors.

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
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{Theory 1}
# $$
#
# <a id="eq-photons-needed"></a>
# $$
# \bar N \approx
# \begin{cases}
# \ln(1/P_\text{miss}) & \text{perfect counter},\\
# z\sqrt{bT\Delta\nu} & \text{dark counts},\\
# z\sqrt{T\Delta\nu/8} & \text{homodyne}.
# \end{cases}
# \tag{Detection 6}
# $$
#
# ### References
#
# - <a id="cite-gardner2024"></a>Gardner et al. (2025). *Stochastic waveform
#   estimation at the fundamental quantum limit*. PRX Quantum **6**.
#   [doi:10.1103/h91r-4ws9](<https://doi.org/10.1103/h91r-4ws9>).
#   [arXiv:2404.13867](https://arxiv.org/abs/2404.13867).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an
#   incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/detection",
    "chapters/planning",
    "docs/limits/what-the-model-leaves-out",
)
