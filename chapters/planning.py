# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 270b7090b0cd
#       format: 1
#       notes: 853dfe71181b
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Would counting win in my laboratory?
#
# The paper's detectors are perfect, and it has one for every mode. A laboratory loses photons, and
# has one detector, behind a filter, that sometimes clicks in the dark. Does this *filtered counter*
# still detect a signal, or measure it, sooner than homodyne detection? This page plans the
# laboratory that its parameters describe, in their unit of time. The defaults are in seconds. These
# results are ours, not the paper's.

# %% tags=["parameters"]
signal = "ou"  # or an oscillator or a sum, as in the chapter on other signals
variance = 1e-20  # the phase's variance, unless it is written into signal
rate = 1e6  # decay rate of an OU signal, unless it is written into signal
frequency = None  # angular frequency of an oscillator
damping = None  # energy decay rate of an oscillator
flux = 1e24  # photons per unit time
efficiency = 1.0  # fraction of the light that reaches any readout
counter_efficiency = 1.0  # fraction of that which a photon counter registers
background = 0.002  # dark counts per mode of the ideal spectrometer
squeezing = 0.0  # in decibels, before the loss
cavities = 1  # filter cavities before a single detector; 0 is a bare detector
offset = 0.0  # angular frequency from the carrier to the filter's centre
linewidth = 4e7  # angular full width of each cavity
dark_rate = 2e4  # the single detector's dark counts per unit time
carrier = 0.0  # fraction of the flux that reaches the filter as carrier
duration = 0.1  # observation time, in your own unit
precision = 0.1  # relative precision wanted: 0.1 is ten per cent
wrt = "variance"  # the parameter to measure, such as line.variance in a sum
unknown = []  # other parameters that the same data must give, such as rate
false_alarm = 2.8665e-7  # chance of claiming an absent signal; five sigma by default
miss = 0.05  # chance of missing a signal that is there
snrs = [0.001, 0.1, 1, 10]  # values of C in the table of dark counts

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import textwrap
from dataclasses import asdict, replace

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from scipy import constants, special, stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

# fmt: off
(
    signal, variance, rate, frequency, damping, flux, efficiency, counter_efficiency,
    background, squeezing, cavities, offset, linewidth, dark_rate, carrier, duration,
    precision, wrt, unknown, false_alarm, miss, snrs,
) = book.check(
    "planning", signal=signal, variance=variance, rate=rate, frequency=frequency,
    damping=damping, flux=flux, efficiency=efficiency,
    counter_efficiency=counter_efficiency, background=background, squeezing=squeezing,
    cavities=cavities, offset=offset, linewidth=linewidth, dark_rate=dark_rate,
    carrier=carrier, duration=duration, precision=precision, wrt=wrt, unknown=unknown,
    false_alarm=false_alarm, miss=miss, snrs=snrs,
)
# fmt: on

# %% tags=["hide-input"]
# The signal, the light and the detector.
model = ns.Experiment.from_snr(1, 1, signal=signal).signal
given = dict(variance=variance, rate=rate, frequency=frequency, damping=damping)
# Values written into `signal` come first. A sum has no others.
for name in model.parameters:
    if name in given and name not in signal and not isinstance(model, ns.Sum):
        model = model.replace(**{name: given[name]})

light = dict(efficiency=efficiency, counter_efficiency=counter_efficiency)
light |= dict(background=background, squeezing=squeezing)
lab = ns.Experiment(model, flux, duration, duration, **light)

counter = None
settings = dict(signal=str(model), flux=flux, **light)
if cavities is not None:
    counter = ns.FilteredCounter(cavities, offset, linewidth, dark_rate, carrier)
    settings |= asdict(counter)

# %% tags=["hide-input"]
# The plan: how precise each readout is, and how long it needs.
asked = dict(duration=duration, precision=precision, wrt=wrt)
error_rates = dict(false_alarm=false_alarm, miss=miss)
plan = ns.plan(
    model, flux, counter=counter, unknown=unknown, **light, **asked, **error_rates
)

rows = []
for readout in plan.time_needed:
    row = {"readout": readout, "precision_reached": plan.precision[readout]}
    row["time_to_measure"] = plan.time_needed[readout]
    row["time_to_detect"] = plan.time_to_detect.get(readout)
    rows.append(row)

asked["unknown"] = ",".join(unknown)
planned = book.publish("planning", rows, **settings, **asked, **error_rates)
has_one_detector = "filtered_counter" in planned.readout


# %% tags=["hide-input"]
# The time to measure against the dark rate, from the long-time informations.
def time_to_measure(information, e, wanted, precision):
    """For the first of the parameters that are wanted, if all are unknown."""
    relative = information(e, wanted) * e.signal.parameters[wanted[0]] ** 2
    if not np.any(relative):
        return np.inf
    return np.linalg.inv(relative)[0, 0] * e.duration / precision**2


def by_total_count(counter):
    """One total can give only one parameter."""
    return lambda e, wanted: np.array([[counter.long_time(e, wanted[0])]])


# The modes per unit time that the detector takes in: the filter's, or the signal's.
signal_band = 1 / model.typical_memory()
band = signal_band
if cavities:
    band = linewidth * special.beta(0.5, cavities - 0.5) / (4 * np.pi)

goal = ((wrt, *unknown), precision)
homodyne_time = time_to_measure(ns.splot.homodyne, lab, *goal)
quantum_time = time_to_measure(ns.splot.quantum_limit, lab, *goal)
lowest = min(1e-4 * signal_band, 1e-4 * band, (dark_rate or np.inf) / 3)
dark_rates = np.geomspace(lowest, max(band, 3 * dark_rate), 17)

rows = []
for dark in dark_rates:
    if has_one_detector:
        information = by_total_count(replace(counter, dark_rate=dark))
        time = time_to_measure(information, lab, *goal)
        rows.append({"readout": "filtered_counter", "dark": dark, "time": time})
    if dark < 10 * band:  # beyond that, a spectrometer has lost by far
        lit = lab.replace(background=dark / band)
        choices = {lit, lit.replace(squeezing=0)}  # the squeezer may be better off
        time = min(time_to_measure(ns.splot.counting, e, *goal) for e in choices)
        rows.append({"readout": "counting", "dark": dark, "time": time})

in_the_dark = book.publish("planning_dark_rate", rows, **settings, **asked)

# %% tags=["hide-input"]
# How many more stray counts would undo the one detector's lead in measuring?
spare = 0
if has_one_detector:
    own_time = time_to_measure(by_total_count(counter), lab, *goal)
    if own_time < homodyne_time:
        # The time grows in proportion to the stray counts, whatever their source.
        noisier = replace(counter, dark_rate=dark_rate + band)
        growth = time_to_measure(by_total_count(noisier), lab, *goal) - own_time
        spare = band * (homodyne_time - own_time) / growth
    # The count rate if the whole beam leaked to the filter as carrier.
    whole_beam = flux * efficiency * counter_efficiency * counter.transmission(0.0)

# %% tags=["remove-input"]
# Say the answer.
_, to_measure, to_detect = (each.replace("_", r"\_") for each in plan.answers)
say(f"**{to_detect}** {to_measure} The signal has $C$ = {number(lab.snr, 2)}.")
if spare:
    catch = f"""In measuring, the counter's lead is gone if its dark rate rises from
    {number(dark_rate)} to {number(dark_rate + spare, 2)}."""
    if spare < whole_beam:
        catch += f""" **It is also gone if {number(carrier + spare / whole_beam, 1)}
        of the beam reaches the filter as carrier,** where the plan assumes
        {number(carrier, None)}. This filter is a passband, which can remove the
        carrier only [from a signal far from it](#chapters/spectrometer). A signal
        close to the carrier needs
        [a notch](#chapters/spectrometer/a-notch-in-place-of-a-passband)."""
    say(catch)

# %% tags=["hide-input", "drawing"]
# Draw the time against the dark rate.
star = dict(marker="*", ms=14, mfc="white", color="black", ls="", clip_on=False)
curves = {"filtered_counter": ("-", "one detector")}
curves["counting"] = ("--", "ideal spectrometer")

figure, (panel,) = book.panels(1, 1, height=3.5)
panel.axhline(homodyne_time, **book.colour("homodyne"), label="homodyne")
for readout, (dashes, label) in curves.items():
    curve = in_the_dark[in_the_dark.readout == readout]
    if np.isfinite(curve.time).any():  # a total count may say nothing about `wrt`
        style = book.colour("counting") | {"linestyle": dashes, "label": label}
        panel.plot(curve.dark, curve.time, **style)
if has_one_detector and dark_rate and own_time < np.inf:
    panel.plot(dark_rate, own_time, **star, label="yours")
label = "quantum limit, squeezer on" if squeezing else "quantum limit"
panel.axhline(quantum_time, **book.colour("quantum"), label=label)
panel.set(xscale="log", yscale="log", xlim=dark_rates[[0, -1]])
panel.set(xlabel="dark counts per unit time", ylabel=f"time to {100 * precision:g}%")
book.legend(figure, columns=3)

caption = f"""The time to measure, from long-time limits. The ideal spectrometer's dark
counts are spread over the {number(band, 2)} modes per unit time """
if cavities:
    caption += "that the filter passes."
else:
    caption += "of the signal."
if has_one_detector:
    caption += " It can tell the modes apart, and the one detector cannot."
alt = "The time to measure against the dark rate. Only counting slows as it rises."
book.show(figure, "dark_rate", caption, alt)

# %% [markdown]
# ## The plan
#
# Counting wins because a counter without a signal does not click at all, while a homodyne detector
# still has shot noise. Stray counts take that advantage away. `ns.plan` compares the two readouts
# for any laboratory, and so does [the command](#docs/commands/plan) `noisespec plan`.
#
# Put your own numbers into this page's parameters, in any consistent units. `signal` is `"ou"`,
# `"oscillator"`, or a sum written out, such as
# `"line=oscillator(variance=1e-22, frequency=6e6, damping=6e4) + floor=ou(variance=1e-20)"`.
#
# Below is the whole plan. "Precision" is the Cramér–Rao bound on a standard deviation, over the
# true value. The time to detect is that of [the detection chapter](#chapters/detection).

# %% tags=["remove-input"]
# This is print(plan), wrapped to fit the page.
for text in str(plan).splitlines():
    print(text if "   " in text else textwrap.fill(text, 86, subsequent_indent="  "))

# %% [markdown]
# ## What a laboratory adds
#
# - **Loss on the way.** Only a fraction $\eta$ of the light, the `efficiency`, gets from the signal
#   to the readout. Laser light that loses photons is still laser light, so this replaces
#   $\mathcal N$ by $\eta\mathcal N$, for every readout and for the quantum limit.
# - **Loss in the counter.** The filter and its detector register a fraction $\eta_\text{c}$ of what
#   reaches them, the `counter_efficiency`. This lowers the flux for counting alone.
# - **Loss in the homodyne detector.** If that detector has an efficiency $\eta_\text{h}$ of its
#   own, make two plans. Read the counting rows from a plan with `efficiency` $=\eta$, and the
#   homodyne row from one with `efficiency` $=\eta\,\eta_\text{h}$.
# - **Squeezing.** Without loss, it multiplies the flux for homodyne detection. It does the same for
#   counting if a second squeezer undoes it ([Tsang, 2022](#cite-tsang2022)). The loss $\eta$ comes
#   *before* that squeezer, and leaves thermal photons, so a counter
#   [may do better with the squeezer off](#chapters/squeezing). The loss $\eta_\text{c}$ comes
#   *after* it, and leaves none.
# - **Unknown parameters.** The data may have to give a decay rate too, which
#   [takes longer](#chapters/signals/the-price-of-unknown-parameters). Name such parameters in
#   `unknown`.
# - **One detector.** The "filtered counter" is a single detector behind `cavities` in series, each
#   of width `linewidth`, tuned to an `offset` from the carrier. It reports one total. That includes
#   its dark counts, at the `dark_rate` $r_\text{dark}$, and whatever passes of the leaked
#   `carrier`.
# - **Dark counts per mode.** The row "counting" is an ideal spectrometer. Each optical mode has its
#   own detector, with a known Poisson `background` of mean $b$.
#
# A band that is $W$ hertz wide holds $WT$ modes, so a detector on that band has
# $b = r_\text{dark}/W$. **But the row "counting" describes that detector only if its band is no
# wider than the signal.** A spectrometer ignores the modes in which there is no signal. One
# detector cannot, so all its dark counts compete with the signal, as if they lay in the signal's
# own band $\Delta\nu$ of [(Detection 5)](#eq-bandwidth). It then acts as if
# $b = r_\text{dark}/\Delta\nu$. If the detector's band is much narrower than the signal, it misses
# photons that the row includes. So describe a real detector by `cavities`, and read its own row.

# %% tags=["remove-input"]
# Say whether the two counting rows can be compared.
if has_one_detector and cavities:
    per_mode = dark_rate / band
    text = rf"""Here $W$ = {number(band, 2)}, so the one detector has
    $r_\text{{dark}}/W$ = {number(per_mode, 2)} dark counts per mode, and the ideal
    spectrometer has `background` = {number(background, None)}. """
    if carrier or squeezing:
        text += """Only the one detector sees a leaked carrier, and only the
        spectrometer can use squeezing, so either of the two may be the faster."""
    elif np.isclose(per_mode, background, rtol=0.05, atol=0):
        text += """These match, so the two rows differ only in which modes they see,
        and in whether they can tell the modes apart."""
    else:
        text += "These differ, so either of the two may be the faster."
    say(text)

# %% [markdown]
# Check also [what the model leaves out](#docs/limits/what-the-model-leaves-out).
#
# ## From watts and metres
#
# A beam of power $P$ and wavelength $\lambda$ has the wavenumber $k = 2\pi/\lambda$, and the `flux`
# $\mathcal N = P/\hbar ck$. A displacement $x$ gives it the phase $X = gx$.
#
# - **One mirror,** at normal incidence, lengthens the path by $2x$. So $g = 2k$, and $P$ is the
#   power on the mirror.
# - **A Michelson interferometer** has arms whose lengths differ by $x$. Their round trips shift the
#   two halves of the light by $\pm kx$, so its dark output gets the amplitude
#   $\sqrt{\mathcal N}\sin kx$. A single beam with the small phase $kx$ has just this amplitude in
#   its sidebands. So $g = k$, and $P$ is the power on the beam splitter. This is for arms without
#   cavities.
#
# A spectrum analyser shows the one-sided density per hertz, $G(f)$, in m²/Hz; square it if it is
# given in m/√Hz. Our spectra are two-sided, so $S_X(2\pi f) = g^2G(f)/2$. The shot noise
# $1/4\mathcal N$ therefore looks like a displacement with
#
# <a id="eq-shot-noise-metres"></a>
# $$
# G_\text{shot} = \frac1{2g^2\mathcal N}, \qquad C = \frac{G_\text{peak}}{G_\text{shot}} .
# \tag{Planning 1}
# $$
#
# The `variance` is $g^2$ times the area under $G$. A Lorentzian that is above half of its peak over
# $\Delta f$ hertz has
#
# <a id="eq-variance-metres"></a>
# $$
# \theta = \frac\pi2\,g^2\,G_\text{peak}\,\Delta f .
# \tag{Planning 2}
# $$
#
# For the OU signal $\Delta f$ is the corner frequency, and `rate` is $2\pi\Delta f$. For a narrow
# line $\Delta f$ is the full width, and `damping` is $2\pi\Delta f$. The numbers in this cell are
# the book's own example.

# %%
power = 1e4  # watts
wavelength = 1550e-9  # metres
peak = 1.25e-21  # the height of the line, in m / sqrt(Hz)
width_hz = 25e3

k = 2 * np.pi / wavelength
photons = power / (constants.hbar * constants.c * k)
rows = []
for layout, g in {"michelson": k, "one mirror": 2 * k}.items():
    shot_noise = 1 / (g * np.sqrt(2 * photons))  # in m / sqrt(Hz)
    row = {"layout": layout, "flux": photons, "shot_noise": shot_noise}
    row["variance"] = np.pi / 2 * (g * peak) ** 2 * width_hz
    row["snr"] = (peak / shot_noise) ** 2
    rows.append(row)

beam = dict(power=power, wavelength=wavelength, peak=peak, width_hz=width_hz)
michelson, one_mirror = book.publish("planning_units", rows, **beam)

# %% tags=["remove-input"]
# Say what that example gives.
say(
    f"""
    So {number(power / 1e3, None)} kW at {number(wavelength * 1e9, None)} nm is a flux
    of {number(michelson.flux, 2)} photons per second. On a Michelson's beam splitter,
    it gives a shot noise of **{number(michelson.shot_noise, 2)} m/√Hz** in the arms'
    difference. A line {number(width_hz / 1e3, None)} kHz wide, with a peak of
    {number(peak, None)} m/√Hz, then has the variance {number(michelson.variance, 2)}
    rad², and $C$ = {number(michelson.snr, 1)}. The same motion of one mirror would
    have $C$ = {number(one_mirror.snr, 2)}.
    """
)

# %% [markdown]
# ## Where counting wins
#
# ### Breaking even
#
# How many dark counts can an ideal spectrometer have, and still measure as fast as homodyne
# detection? Take a weak signal, and look at one pair of sidebands, at $\pm\omega_m$. The signal
# puts $x_m = 2\eta\mathcal NS_X(\omega_m)$ photons into the pair. What does the pair add to
# $\theta^2J$?
#
# - **A counter**, with the squeezer off, registers $\eta_\text{c}x_m$ of those photons, and $2b$
#   dark counts. Suppose that the dark counts are far more numerous. The count is then Poisson with
#   the variance $2b$, and its information is the square of the signal's shift over that variance:
#   $(\eta_\text{c}x_m)^2/2b$.
# - **A homodyne detector** sees the signal raise the pair's noise by the fraction
#   $2x_m/\sigma_\text{phase}$. Here $\sigma_\text{phase}$ is the noise of
#   [(Squeezing 1)](#eq-lossy-light), which is 1 without squeezing. By [(3.3)](#eq-j-hom-long), its
#   information is the square of that fraction.
#
# Both informations go as $x_m^2$. So they are equal at the same $b$ for every frequency, whatever
# the shape of the spectrum:
#
# <a id="eq-break-even"></a>
# $$
# b = \tfrac18\,(\eta_\text{c}\,\sigma_\text{phase})^2 .
# \tag{Planning 3}
# $$
#
# **A lossless spectrometer breaks even with homodyne detection of plain laser light at one eighth
# of a dark count per mode.**

# %% tags=["remove-input"]
# Say the rule for one example of squeezing.
example_noise = 0.8 / 10 + 1 - 0.8
say(
    rf"""
    For example, 10 dB of squeezing at $\eta$ = 0.8 leave
    $\sigma_\text{{phase}}$ = {number(example_noise, 2)}. To beat that, the
    spectrometer needs $b$ below {number(example_noise**2 / 8, 2)}.
    """
)

# %% [markdown]
# The rule assumes that the dark counts outnumber the signal's photons. At the break-even level,
# that means $\eta C\ll\eta_\text{c}\sigma_\text{phase}^2$. If $\eta C$ is a tenth of
# $\eta_\text{c}\sigma_\text{phase}^2$ or less, the two informations at the rule's $b$ differ by
# less than 15%. For a strong signal, squeezing or a lossy counter can let homodyne detection win
# with no dark counts at all. The map below needs no such assumption. It is for the signal in the
# parameters, made stronger or weaker.


# %%
def at_snr(e, snr):
    """The same signal in plain laser light, with the flux that gives this C."""
    laser = e.replace(efficiency=1, squeezing=0, background=0)
    return laser.replace(flux=laser.flux * snr / laser.snr)


# Without loss, squeezing only raises C. With loss, the map has the squeezer off.
squeezer_off = "counting_squeezer_off" in planned.readout
own_snr = lab.replace(efficiency=1, squeezing=0).snr * efficiency
if not squeezer_off:
    own_snr *= 10 ** (squeezing / 10)

# The grid includes the laboratory's own point.
strengths = np.geomspace(min(1e-3, own_snr / 3), max(1e2, 3 * own_snr), 13)
fewest = min(1e-4, background / 3) if background else 1e-4
backgrounds = np.geomspace(fewest, np.clip(3 * background, 3, 1e4), 11)

rows = []
for snr in strengths:
    e = at_snr(lab, snr)
    homodyne = ns.splot.homodyne(e)
    for b in backgrounds:
        lead = ns.splot.counting(e.replace(background=b)) / homodyne
        rows.append({"snr": snr, "background": b, "lead": lead})

spectrometer = dict(signal=str(model), counter_efficiency=counter_efficiency)
chart = book.publish("planning_map", rows, **spectrometer)

# %% tags=["hide-input", "drawing"]
# Draw the map, and the line along which its values are 1.
leads = chart.lead.reshape(strengths.size, backgrounds.size).T
blue, orange = (book.colour(name)["color"] for name in ("homodyne", "counting"))
colours = LinearSegmentedColormap.from_list("winner", [blue, "white", orange])
shades = dict(cmap=colours, norm=LogNorm(1 / 300, 300), shading="gouraud")

figure, (panel,) = book.panels(1, 1, height=3.8)
# The colours are blended on logarithmic axes, so we find the line on those too.
even = panel.contour(np.log(strengths), np.log(backgrounds), np.log(leads), [0])
panel.clear()
label = "_counting / homodyne"
mesh = panel.pcolormesh(strengths, backgrounds, leads, **shades, label=label)
mesh.set_rasterized(True)
for piece in filter(len, even.allsegs[0]):
    panel.plot(*np.exp(piece).T, color="0.3", label="break-even")
label = "yours" if background else "yours (no dark counts)"
panel.plot(own_snr, background or backgrounds[0], **star, label=label)
panel.set(xscale="log", yscale="log", ylabel="dark counts per mode $b$")
panel.set(xlim=strengths[[0, -1]], xlabel="signal-to-noise ratio $C$ at the readout")
panel.set(ylim=backgrounds[[0, -1]])
figure.colorbar(mesh, label="information: counting / homodyne", extend="both")
book.legend(figure)

caption = rf"""Measuring the variance of the whole signal at long times, with an ideal
spectrometer of $\eta_\text{{c}}$ = {number(counter_efficiency, None)}. Counting wins
where the map is orange."""
if squeezer_off:
    caption += " Both readouts have the squeezer off."
elif squeezing:
    caption += " Both readouts use the squeezed light, which raises $C$."
alt = "A map of which readout wins, over the signal-to-noise ratio and dark counts."
book.show(figure, "where_counting_wins", caption, alt)

# %% [markdown]
# ### Keeping the advantage
#
# To keep most of counting's information, the dark counts must be fewer than the signal's photons in
# the modes that give the information. Take a signal with one peak, and a lossless counter; for a
# lossy one, read $\eta_\text{c}C$ for $C$.
#
# - **A weak signal** gives its information near its peak, where one mode holds $C/4$ photons. For
#   the OU signal, each pair of sidebands now adds $x_m^2/(x_m+2b)$ in place of $x_m$. Integrate
#   both over frequency, and the fraction of the information that is kept is $1-\sqrt{b/(b+C/4)}$.
# - **A strong signal** has a peak far brighter than the dark counts. But in its bright modes
#   homodyne detection does just as well as counting. Counting's whole lead comes from the faint
#   modes in the wings. By [(Planning 3)](#eq-break-even) it loses that lead at $b = \tfrac18$,
#   however large $C$ is.
#
# So keep $b$ well below the smaller of those two levels,
#
# <a id="eq-dark-enough"></a>
# $$
# b_0 = \min\big(C/4,\;\tfrac18\big).
# \tag{Planning 4}
# $$
#
# Because of the square root, the information returns only slowly as $b$ falls below $b_0$.

# %%
# The fraction of counting's information that survives the dark counts.
rows = []
for snr in snrs:
    e = at_snr(lab, snr)
    level = min(counter_efficiency * snr / 4, 1 / 8)
    without = ns.splot.counting(e)
    row = {"snr": snr, "level": level}
    for name, b in {
        "kept": level,
        "tenth": level / 10,
        "hundredth": level / 100,
    }.items():
        row[name] = ns.splot.counting(e.replace(background=b)) / without
    rows.append(row)
kept = book.publish("planning_kept", rows, **spectrometer)

# Detecting, for the book's own example: a weak OU signal at five sigma.
weak = ns.Experiment.from_snr(0.01, duration=1, dt=0.1)
dim = weak.replace(background=weak.snr / 4 / 100)
slowdown = ns.detection.time_needed(dim, "counting")
slowdown /= ns.detection.time_needed(weak, "counting")

# %% tags=["remove-input"]
# Say what is kept.
say(
    f"""
    **In measuring this signal, dark counts at a tenth of $b_0$ keep at least
    {percent(kept.tenth.min())} of the information, and at a hundredth they keep at
    least {percent(kept.hundredth.min())},** for the values of $C$ in the table.
    """
)
if isinstance(model, ns.Sum):
    say(
        """This signal is a sum, and $C$ is the height of its highest peak. Its fainter
        parts may need fewer dark counts than the rule for one peak allows."""
    )
rows = []
for row in kept:
    fractions = map(percent, (row.kept, row.tenth, row.hundredth))
    rows.append([number(row.snr, None), row.level, *fractions])
book.table(["$C$", "$b_0$", "Kept at $b_0$", "At $b_0/10$", "At $b_0/100$"], rows)
say(
    f"""
    **Detecting suffers more from dark counts.** Without them, one click proves that
    there is a signal. With any at all, five sigma takes several clicks. In the book's
    own example of an OU signal at $C$ = 0.01, a hundredth of $b_0$ already makes a
    detection take {number(slowdown, 2)} times as long.
    """
)

# %% [markdown]
# ## A narrow band on a noise floor
#
# <a id="fig-narrow-band"></a>This example is the book's own, and does not follow the parameters.
# One detector behind a passband does best for a faint, narrow line far from the carrier. Take the
# line of our Michelson example, at 15 MHz, with $\eta = 0.8$. It lies on a broad *floor* of
# classical phase noise, such as the mirrors' thermal motion. No readout can remove the floor, whose
# $\eta\mathcal NS_\text{floor}$ photons per mode add to the dark counts. How long does it take to
# detect the line at five sigma, if the floor is known? The detector is behind four cavities 50 kHz
# wide.
#
# The GQuEST experiment ([Vermeulen et al., 2025](#cite-vermeulen2024)) is designed to count photons
# behind filter cavities too. **But this line is our invention, and not that experiment's signal.**

# %%
HERTZ = 2 * np.pi  # the library's frequencies are angular
line = ns.DampedOscillator(1e-24, frequency=15e6 * HERTZ, damping=25e3 * HERTZ)
floor = ns.OrnsteinUhlenbeck(2e-21, rate=50e6 * HERTZ)
very_dark = ns.FilteredCounter(4, 15e6 * HERTZ, 50e3 * HERTZ, 1e-3, carrier=1e-5)
ordinary = replace(very_dark, dark_rate=100)
WANTED = "line.variance"
FIVE_SIGMA = ns.detection.FIVE_SIGMA
z = 5 + stats.norm.isf(0.05)  # standard deviations, to miss one signal in twenty

both = ns.Sum(line=line, floor=floor)
search = ns.Experiment(both, flux=7.8e22, duration=1, dt=1e-10, efficiency=0.8)

dim = search.replace(background=1e-7)
row = {"counting": ns.detection.time_needed(dim, "counting", wrt=WANTED)}
row["very_dark"] = very_dark.time_to_detect(search, FIVE_SIGMA, wrt=WANTED)
row["ordinary"] = ordinary.time_to_detect(search, FIVE_SIGMA, wrt=WANTED)
# So weak a signal needs so many modes that the homodyne statistic is normal.
for name, decibels in {"homodyne_squeezed": 10, "homodyne": 0}.items():
    information = ns.splot.homodyne(search.replace(squeezing=decibels), WANTED)
    row[name] = z**2 / (line.variance**2 * information)

(times,) = book.publish("planning_narrow_line", [row])


# %% tags=["remove-input"]
# Say how long each readout needs.
def spoken(seconds):
    units = {"years": 31_557_600, "days": 86_400, "hours": 3600, "min": 60, "s": 1}
    unit = next((name for name, size in units.items() if seconds >= 2 * size), "s")
    return f"{number(seconds / units[unit], 2)} {unit}"


readouts = {
    "counting": "Ideal spectrometer, $b = 10^{-7}$",
    "very_dark": f"One detector, {very_dark.dark_rate:g} dark counts a second",
    "ordinary": f"One detector, {ordinary.dark_rate:g} dark counts a second",
    "homodyne_squeezed": "Homodyne, 10 dB of squeezing",
    "homodyne": "Homodyne",
}
rows = [[label, spoken(times[name])] for name, label in readouts.items()]
book.table(["Readout", "Time to detect"], rows)
say(
    f"""
    The darker detector is {number(times.homodyne_squeezed / times.very_dark, 2)} times
    as fast as squeezed homodyne detection. **That lead needs very few dark counts:**
    the other detector takes {number(times.ordinary / times.homodyne_squeezed, 2)} times
    as long as squeezed homodyne detection. It also needs
    [a line as narrow as the filter](#chapters/spectrometer/how-many-cavities-and-how-narrow),
    and [a known background](#chapters/spectrometer/the-background-must-be-known).
    """
)

# %% [markdown]
# ## Exercises
#
# **1.** A filter passes a band 25 kHz wide, on one side of the carrier, to a detector that clicks
# 100 times a second in the dark. A weak signal just fills that band. What is $b$? What is the
# largest advantage that this counter can have over homodyne detection without squeezing?
#
# <details>
# <summary>Solution</summary>
#
# In a time $T$ the band holds $25\,000\,T$ modes and $100\,T$ dark counts, so $b = 0.004$.
#
# The filter passes only one sideband of each pair, which holds $x_m/2$ photons from the signal and
# $b$ dark counts. Its information is at most $(x_m/2)^2/b$. Homodyne detection uses both sidebands,
# and has $(2x_m)^2$. The ratio is $1/(16b)\approx16$, however weak the signal. A second filter and
# detector for the other sideband would double it, to the $1/(8b)$ of an ideal spectrometer.
#
# </details>
#
# **2.** Now let the signal be flat and 10 MHz wide, and then only 25 Hz wide. The counter keeps
# that one filter. Which readout wins?
#
# <details>
# <summary>Solution</summary>
#
# Homodyne detection, both times. Information adds over modes, and for the wide signal it uses 400
# times as many as the filter passes. So it wins by $400\times16b\approx26$.
#
# For the narrow signal, all the dark counts compete with 25 modes a second, so in effect $b = 4$.
# Homodyne detection wins by $16b = 64$. With $b = 0.004$, the row "counting" would promise a lead
# of $1/(8b)\approx31$ in both cases.
#
# </details>
#
# **3.** A mirror reflects 1 mW at 1064 nm. Its motion has a resonance with a peak of $10^{-16}$
# m/√Hz. Is that a weak signal?
#
# <details>
# <summary>Solution</summary>
#
# The flux is $5.4\times10^{15}$ per second, and $g = 1.2\times10^7$ per metre. By
# [(Planning 1)](#eq-shot-noise-metres) the shot noise is $8.2\times10^{-16}$ m/√Hz, so $C = 0.015$.
# It is weak, and a spectrometer with few enough dark counts would measure it about $1/C$ times as
# fast as homodyne detection.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`planning`** has a row for each `readout` of the plan.
#
# - `precision_reached`: the relative precision after `duration`.
# - `time_to_measure`: the time that it needs to reach `precision`.
# - `time_to_detect`: the time that it needs to detect the signal. The quantum limit has none.
#
# **`planning_dark_rate`** has a row for each point of the two counting curves in the first figure.
#
# - `dark`: the dark counts per unit time, which here replace `dark_rate` and `background`.
# - `time`: the time to reach `precision`, from the long-time information.
#
# **`planning_units`** has a row for each layout in the example of watts and metres.
#
# - `layout`: a Michelson interferometer, or one mirror.
# - `power`, `wavelength`: those of the beam, in watts and metres.
# - `peak`, `width_hz`: the line's height in m/√Hz, and its full width.
# - `shot_noise`: the displacement that the shot noise looks like, in m/√Hz.
#
# **`planning_map`** has a row for each `snr` and `background` of the map.
#
# - `lead`: the long-time information of an ideal spectrometer, over that of homodyne detection.
#
# **`planning_kept`** has a row for each `snr`.
#
# - `level`: the dark counts per mode that the chapter calls $b_0$.
# - `kept`, `tenth`, `hundredth`: the fraction of counting's information that is kept at that level,
#   at a tenth of it, and at a hundredth.
#
# **`planning_narrow_line`** has one row, with the seconds needed to detect the book's own line.
#
# - `counting`: with an ideal spectrometer.
# - `very_dark`, `ordinary`: with one detector that has 0.001 dark counts a second, and 100.
# - `homodyne`, `homodyne_squeezed`: with homodyne detection, without and with squeezing.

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
# <a id="eq-bandwidth"></a>
# $$
# \begin{aligned}
# \sum_{m>0}x_m^2 &= \frac{2\bar N^2}{T\Delta\nu},\\
# \frac1{\Delta\nu} &= \frac1{\theta^2}\int S_X^2\,\frac{d\omega}{2\pi}.
# \end{aligned}
# \tag{Detection 5}
# $$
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
# ### References
#
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an
#   incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).
# - <a id="cite-vermeulen2024"></a>Vermeulen et al. (2025). *Photon-counting
#   interferometry to detect geontropic space-time fluctuations with GQuEST*. Phys. Rev. X **15**,
#   011034. [arXiv:2404.07524](https://arxiv.org/abs/2404.07524).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/spectrometer",
    "chapters/spectrometer/a-notch-in-place-of-a-passband",
    "docs/commands/plan",
    "chapters/detection",
    "chapters/squeezing",
    "chapters/signals/the-price-of-unknown-parameters",
    "docs/limits/what-the-model-leaves-out",
    "chapters/spectrometer/how-many-cavities-and-how-narrow",
    "chapters/spectrometer/the-background-must-be-known",
)
