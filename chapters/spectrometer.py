# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 7eb2d8a67bb7
#       format: 1
#       notes: 71caf16bc7e5
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How much of a spectrometer do you need?
#
# The paper's spectrometer has a detector for every Fourier mode, and nobody will build that. A
# laboratory has one detector, behind a few optical cavities that keep out the *carrier*, the
# unmodulated laser light. They can form a *passband*, which transmits one band of frequencies, or a
# *notch*, which removes one band. Does that one detector's total count still beat homodyne
# detection?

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

# %% tags=["remove-input"]
# Import the library, and check the parameters.
from dataclasses import asdict, replace
from functools import partial

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.ticker import EngFormatter
from scipy import constants, optimize, special, stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

# fmt: off
(
    cavities, offset, linewidth, dark_rate, carrier, flux, efficiency, counter_efficiency,
    false_alarm, miss, snrs, trials, seed,
) = book.check(
    "spectrometer", cavities=cavities, offset=offset, linewidth=linewidth, dark_rate=dark_rate,
    carrier=carrier, flux=flux, efficiency=efficiency, counter_efficiency=counter_efficiency,
    false_alarm=false_alarm, miss=miss, snrs=snrs, trials=trials, seed=seed,
)
# fmt: on

# %% tags=["hide-input"]
# The laboratory, and the book's own signals. Each signal lies on a broad floor of phase noise.
HERTZ = 2 * np.pi  # the library's frequencies are angular
line = ns.DampedOscillator(1e-24, frequency=15e6 * HERTZ, damping=25e3 * HERTZ)
# The paper's signal, at a decay rate of our choosing.
ou = ns.OrnsteinUhlenbeck(rate=1e6)
floor = ns.OrnsteinUhlenbeck(2e-21, rate=50e6 * HERTZ)
WANTED = "line.variance"  # the parameter that we measure

losses = dict(efficiency=efficiency, counter_efficiency=counter_efficiency)
search = ns.Experiment(ns.Sum(line=line, floor=floor), flux, 3600, 1e-10, **losses)
counter = ns.FilteredCounter(cavities, offset, linewidth, dark_rate, carrier)
settings = dict(dark_rate=dark_rate, carrier=carrier, **losses)

WEAK = 0.01  # a weak signal's C at the readout
faint = 4 * flux * efficiency * float(line.spectrum(line.frequency))  # the line's C
MILLIWATT = 7.8e15  # photons per second, at 1550 nm
two_fluxes = list(dict.fromkeys([flux, MILLIWATT]))

# Each signal's full width, and the distance of its peaks from the carrier.
peaks = {"ou": (ou, 2 * ou.rate, 0), "line": (line, line.damping, line.frequency)}


# %% tags=["hide-input"]
# One detector's information, in a closed form that takes whole arrays of signals and filters.
def shape(omega, width, distance):
    """A Lorentzian on each side of the carrier, with a variance of 1 in all."""
    sides = (omega - distance, omega + distance)
    return sum(2 * width / (width**2 + 4 * side**2) for side in sides)


def fraction_passed(width, distance, n, centre, kappa):
    """The fraction of that spectrum that n cavities pass, by the residue theorem."""
    k = np.arange(n, 0, -1)
    weights = special.comb(2 * n - k - 1, n - 1) * 2.0 ** (k + 1 - 2 * n)
    weights = np.append(weights, n == 0)  # the constant term
    poles = (kappa + width + 2j * (centre + side) for side in (distance, -distance))
    return sum(np.polyval(weights, kappa / pole).real for pole in poles) / 2


def by_one_detector(e, counter, snr, width, distance, centre, kappa):
    """Its information per second, s² / (s + B), with the rates of "The filter" below."""
    n = counter.cavities
    arriving = snr / 4 / shape(distance, width, distance)  # photons per second
    passed = fraction_passed(width, distance, n, centre, kappa)
    signal = e.counter_efficiency * arriving * passed

    noise = e.signal.parts["floor"]
    stray = noise.variance * fraction_passed(2 * noise.rate, 0, n, centre, kappa)
    stray += counter.carrier * (1 + (2 * centre / kappa) ** 2) ** -n
    stray *= e.flux * e.efficiency * e.counter_efficiency
    return signal**2 / (signal + stray + counter.dark_rate)


def by_homodyne(e, shot_noise, snr, width, distance):
    """Its information per second: the integral of Eq. (3.3), by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(150)
    REACH = 10  # in u, which resolves the peak and also reaches far into its wings
    lowest = np.maximum(-np.arcsinh(distance / width), -REACH)
    radius = (REACH - lowest) / 2
    u = lowest + radius * (1 + nodes[:, None])  # the axes are (node, signal)
    omega = distance + width * np.sinh(u)

    signal = snr * shape(omega, width, distance) / shape(distance, width, distance)
    noise = 4 * e.flux * e.efficiency * e.signal.parts["floor"].spectrum(omega)
    per_pair = (signal / (signal + noise + shot_noise)) ** 2
    return weights @ (per_pair * np.cosh(u)) * width * radius / (2 * np.pi)


# %% tags=["hide-input"]
# The map: the best passband against homodyne detection, for signals of every width and distance.
widths_hz = np.geomspace(1e3, 1e8, 26)
distances_hz = np.append(0, widths_hz)
width_hz, distance_hz = map(np.ravel, np.meshgrid(widths_hz, distances_hz))
signals = (width_hz * HERTZ, distance_hz * HERTZ)
# What 10 dB of squeezing leaves, after the loss.
squeezed_noise = 1 - 0.9 * efficiency

rows = []
for panel, snr in {"a": WEAK, "b": faint}.items():
    information = partial(by_one_detector, search, counter, snr, *signals)
    columns = {"width_hz": width_hz, "distance_hz": distance_hz}
    columns["one_detector"] = information(*book.best_filter(information, *signals))
    columns["homodyne"] = by_homodyne(search, 1, snr, *signals)
    columns["homodyne_squeezed"] = by_homodyne(search, squeezed_noise, snr, *signals)
    for i in range(width_hz.size):
        point = {name: values[i] for name, values in columns.items()}
        rows.append({"panel": panel, "snr": snr} | point)

chart = book.publish("spectrometer", rows, cavities=cavities, flux=flux, **settings)


# %% tags=["hide-input"]
# The two marked signals again, now by the library, which also allows for bunched photons.
def best_passband(e, counter, snr, peak):
    """The experiment with this signal at this C, and the counter retuned to suit it."""
    model, width, distance = peak
    variance = snr / (4 * e.flux * e.efficiency * shape(distance, width, distance))
    parts = e.signal.parts | {"line": model.replace(variance=variance)}
    e = e.replace(signal=ns.Sum(**parts))
    information = partial(by_one_detector, e, counter, snr, width, distance)
    centre, kappa = book.best_filter(information, width, distance)
    return e, replace(counter, offset=centre, linewidth=kappa)


rows = []
for beam in two_fluxes:
    for name, peak in peaks.items():
        e, best = best_passband(search.replace(flux=beam), counter, WEAK, peak)
        lead = best.long_time(e, WANTED) / ns.splot.homodyne(e, WANTED)
        rows.append({"flux": beam, "signal": name, "lead": lead})

marked = book.publish(
    "spectrometer_marked", rows, snr=WEAK, cavities=cavities, **settings
)


# %% tags=["remove-input"]
# Say the answer.
def versus(lead):
    if lead > 1:
        return f"{number(lead, 2)} times as fast"
    return f"{number(1 / lead, 2)} times as slow"


def watts(photons_per_second):
    power = photons_per_second * constants.h * constants.c / 1550e-9
    return EngFormatter("W", useMathText=False)(float(f"{power:.2g}"))


detector = f"one detector behind a passband of {cavities} cavities"
if cavities == 1:
    detector = "one detector behind a passband of one cavity"
elif cavities == 0:
    detector = "one detector with no filter"
near = marked[marked.signal == "ou"].lead
far = marked[marked.signal == "line"].lead
other_way = ""
if near[0] < 1:
    other_way = """For that signal [a notch](#A-notch-in-place-of-a-passband) can do far
    better, if it is deep enough."""
at_a_milliwatt = ""
if len(two_fluxes) > 1:
    at_a_milliwatt = (
        f"At {watts(MILLIWATT)} it is {versus(near[1])} for the paper's signal."
    )
say(
    f"""
    **At the signal-to-noise ratio $C$ = {WEAK}, {detector} is {versus(far[0])} as homodyne
    detection in measuring a narrow line far from the carrier. For the paper's own signal, which
    surrounds the carrier, it is {versus(near[0])}.** {other_way}
    """,
    f"""
    These factors depend on the apparatus, which the paper leaves open. The beam has {watts(flux)}
    at 1550 nm, and we give the paper's signal a decay rate of {number(ou.rate, None)} per second.
    {at_a_milliwatt} The fraction {number(carrier, None)} of the beam reaches the filter as carrier,
    and there are {number(dark_rate, None)} dark counts a second. Each signal gets the passband that
    suits it best, so the parameters `offset` and `linewidth` play no part until
    [a later section](#How-many-cavities,-and-how-narrow?).
    """,
)

# %% tags=["hide-input", "drawing"]
# Draw the map.
blue, orange = (book.colour(name)["color"] for name in ("homodyne", "counting"))
colours = LinearSegmentedColormap.from_list("winner", [blue, "white", orange])
shades = dict(
    cmap=colours, norm=LogNorm(1e-3, 1e3), shading="gouraud", rasterized=True
)
dot = dict(color="black", mfc="white", clip_on=False, zorder=3)
star, diamond = (np.divide(peak[1:], HERTZ) for peak in peaks.values())
axes = (widths_hz, distances_hz)

figure, panels = book.panels(1, 2, height=3.9, sharex=True, sharey=True)
drawn = set()
for letter, panel in zip("ab", panels, strict=True):
    grid = chart[chart.panel == letter].reshape(distances_hz.size, widths_hz.size)
    for dashes, rival in {"--": grid.homodyne_squeezed, "-": grid.homodyne}.items():
        lead = grid.one_detector / rival
        if lead.min() < 1 < lead.max():
            panel.contour(*axes, np.log(lead), [0], colors="black", linestyles=dashes)
            drawn.add(dashes)
    lead = grid.one_detector / grid.homodyne
    mesh = panel.pcolormesh(*axes, lead, **shades, label="_lead")
    panel.plot(*star, "*", ms=14, **dot, label="the paper's signal")
    panel.plot(*diamond, "D", ms=6, **dot, label="a narrow line")
    panel.set_yscale("symlog", linthresh=1e3, linscale=0.4)
    panel.set_title(f"({letter}) $C$ = {number(grid.snr[0, 0], 1)}")
    panel.set(xscale="log", xlabel="signal's width (Hz)", xticks=widths_hz[::5])
    panel.minorticks_off()
panels[0].set(ylabel="distance from the carrier (Hz)", yticks=[0, *widths_hz[::5]])
label = "information: one detector / homodyne"
figure.colorbar(mesh, label=label, extend="both").minorticks_off()
book.legend(figure)

# %% tags=["hide-input", "drawing"]
# Word its caption, and show it.
caption = """Measuring the variance in a long record, with the best passband at each
point. The signal is a Lorentzian on each side of the carrier, of height $C$ at the
readout. Along the bottom edge the two merge into the paper's signal. One detector wins
where the map is orange."""
if "-" in drawn:
    caption += " It ties with homodyne detection along the solid line."
if "--" in drawn:
    caption += " The dashed line is the tie against 10 dB of squeezing."
if faint > 0.1:
    caption += " So bright a signal's photons come in bunches, which (b) leaves out."
alt = "Two maps of which readout wins, over a signal's width and its distance from the carrier."
book.show(figure, "where_one_detector_wins", caption, alt)

# %% [markdown]
# > **Note.** The paper does not treat this counter. GQuEST
# > ([Vermeulen et al., 2025](#cite-vermeulen2024)) is designed around one, but the signals in this
# > chapter are the book's own, and are not that experiment's.
# > [Several effects](#docs/limits/what-the-model-leaves-out) that we leave out can add to the
# > background.
#
# ## Why the distance matters
#
# For a weak signal, a counter that catches every photon is about $1/C$ times as fast as homodyne
# detection. So a filter that passes the fraction $f$ of the photons is at most $f/C$ times as fast.
#
# To keep the carrier out, a passband must be far narrower than its distance from the carrier. A
# narrow, distant line still fits inside it. Then $f$ approaches one half, since the filter passes
# one of the two sidebands. But of a signal that surrounds the carrier, the filter passes very
# little. That is enough only if $C$ is smaller still, as in panel (b), and the detector has very
# few dark counts.
#
# More cavities give the passband steeper edges, and so allow a wider one. The table compares one
# detector with homodyne detection for the paper's signal, which the star marks in panel (a).

# %% tags=["hide-input"]
# The paper's signal behind more cavities.
error_rates = dict(false_alarm=false_alarm, miss=miss)
e, _ = best_passband(search, counter, WEAK, peaks["ou"])
homodyne_time = ns.detection.time_needed(e, "homodyne", **error_rates, wrt=WANTED)

rows = []
for n in sorted({cavities, 8, 16}):
    _, best = best_passband(search, replace(counter, cavities=n), WEAK, peaks["ou"])
    row = {
        "cavities": n,
        "measuring": best.long_time(e, WANTED) / ns.splot.homodyne(e, WANTED),
    }
    # Detecting suffers more from a background, so a narrower filter may do better.
    narrower = [replace(best, linewidth=best.linewidth * 0.85**k) for k in range(5)]
    soonest = min(
        each.time_to_detect(e, **error_rates, wrt=WANTED) for each in narrower
    )
    row["detecting"] = homodyne_time / soonest
    rows.append(row)

steeper = book.publish(
    "spectrometer_cavities", rows, snr=WEAK, flux=flux, **settings, **error_rates
)

# %% tags=["remove-input"]
# Show those leads.
rows = [
    [str(row.cavities), versus(row.measuring), versus(row.detecting)]
    for row in steeper
]
book.table(["Cavities", "Measuring", "Detecting"], rows)

text = """Passbands on separate frequencies, each with its own detector, add their informations. So
a second narrow filter, on the other sideband, doubles the information."""
if cavities and 1e-6 < near[0] < 1:
    text += f""" To tie with homodyne detection in measuring the paper's signal would take at least
    {np.ceil(1 / near[0]):,.0f} filters like the one in the map."""
say(text)

# %% [markdown]
# ## A notch in place of a passband
#
# A cavity can also be used in reflection. Lock it to the carrier, and match its two mirrors. The
# carrier then goes through, and both sidebands are reflected to the detector. If the cavity has the
# full width $\kappa$, and still reflects the fraction $d$ of the carrier, then $n$ such notches
# leave this fraction of the light at the frequency $\omega$ from the carrier:
#
# $$
# |H(\omega)|^2 = \Big[\frac{d+(2\omega/\kappa)^2}{1+(2\omega/\kappa)^2}\Big]^n .
# $$
#
# The carrier is suppressed by the factor $d^n$, which we give in decibels and call the *depth*. The
# detector clicks at the rate $s$ from the signal, and at the rate $B$ from everything else. The
# information is the square of the signal's count over the variance of the whole count, as
# [a later section](#No-spectrometer-at-all) derives. The number and the width of the notches below
# are the book's own. The beam and the detector follow the parameters.

# %%
# The paper's signal behind four notches, each 50 kHz wide.
NOTCHES = 4
KAPPA = 50e3 * HERTZ
# A grid of positive frequencies, and the pairs of sidebands per second about each.
omega = np.geomspace(1e-2, 1e16, 500)
pairs = omega * np.log(omega[1] / omega[0]) / (2 * np.pi)
detuning = (2 * omega / KAPPA) ** 2

rows = []
for beam in two_fluxes:
    e, _ = best_passband(search.replace(flux=beam), counter, WEAK, peaks["ou"])
    signal = e.signal.parts["line"]
    detected = beam * efficiency * counter_efficiency
    homodyne = signal.variance**2 * ns.splot.homodyne(e, WANTED) / e.duration

    for depth in range(0, 201, 2):  # in decibels
        suppression = 10 ** (-depth / 10)
        d = suppression ** (1 / NOTCHES)
        reflected = ((d + detuning) / (1 + detuning)) ** NOTCHES
        s = pairs @ (2 * detected * reflected * signal.spectrum(omega))
        # A pair's mean count, with the floor's. Its bunching adds x² to the variance.
        x = 2 * detected * reflected * e.signal.spectrum(omega)
        variance = pairs @ (x + x**2) + detected * carrier * suppression + dark_rate
        row = {"flux": beam, "depth": depth, "kept": s / (detected * signal.variance)}
        rows.append(row | {"lead": s**2 / variance / homodyne})

notch = book.publish(
    "spectrometer_notch", rows, notches=NOTCHES, kappa=KAPPA, snr=WEAK, **settings
)

# %% tags=["hide-input", "drawing"]
# Draw the lead against the depth.
figure, (panel,) = book.panels(1, 1, height=3.4)
panel.axhline(1, **book.colour("homodyne"), linewidth=1, label="homodyne")
for i, beam in enumerate(two_fluxes):
    curve = notch[notch.flux == beam]
    panel.semilogy(
        curve.depth, curve.lead, **book.colour(i), label=f"notches, {watts(beam)}"
    )
highest = max(notch.lead.max(), 1)
lowest = min(notch.lead[notch.depth == notch.depth.max()].min(), 1)
panel.set(xlim=(0, notch.depth.max()), ylim=(lowest / 1e3, 3 * highest))
panel.set(xlabel="depth: the carrier's suppression in all (dB)")
panel.set(ylabel="information:\none detector / homodyne")
book.legend(figure)
caption = f"""Measuring the variance of the paper's signal at $C$ = {WEAK}, in a long record, with
one detector behind {NOTCHES} notches that are each {number(KAPPA / HERTZ / 1e3, None)} kHz wide."""
alt = "The lead over homodyne detection against the depth of the notches, for each power."
book.show(figure, "notch", caption, alt)

# %% tags=["remove-input"]
# Say how deep the notches must be.
DEEP = 160  # decibels
NOISE_BAND = 1e6  # hertz, on each side of the carrier

kept = notch.kept[notch.depth == DEEP][0]
say(f"Notches of this width pass {percent(kept)} of the signal's photons.")
for beam in two_fluxes:
    curve = notch[notch.flux == beam]
    deep = f"{versus(curve.lead[curve.depth == DEEP][0])} at {DEEP} dB"
    if curve.lead.max() < 1:
        say(
            f"**At {watts(beam)}, one detector loses at every depth shown.** It is {deep}."
        )
    elif curve.lead[0] >= 1:
        say(
            f"**At {watts(beam)}, one detector wins even without a notch.** It is {deep}."
        )
    else:
        rising = curve[: np.argmax(curve.lead >= 1) + 1][-2:]
        tie = np.interp(0, np.log(rising.lead), rising.depth)
        leak = 10 ** (-tie / 10)
        say(
            f"""
            **At {watts(beam)}, one detector ties with homodyne detection at a depth of {tie:.0f}
            dB, and is {deep}.** The lead is lost if more than {number(leak, 1)} of the leaked
            carrier is in another spatial mode. It is also lost if the laser's relative intensity
            noise exceeds about {number(4 * leak / NOISE_BAND, 1)} per hertz, over
            {NOISE_BAND / 1e6:g} MHz.
            """
        )

# %% [markdown]
# Two things make a great depth hard to reach, and the figure includes neither.
#
# - **Light in another spatial mode** is not resonant, so every notch reflects all of it. If one
#   part in a thousand of the leaked carrier has the wrong shape, the depth stops at 30 dB, however
#   many notches there are. That light must be removed in another way, as by a single-mode fibre.
# - **The laser's own noise** puts sidebands on the leaked carrier, and a notch passes those just as
#   it passes the signal's. A relative intensity noise $R$ over a band of $W$ hertz moves the
#   fraction $RW/4$ of the carrier's photons into sidebands. Phase noise with the two-sided spectrum
#   $S_\phi$ [acts like](#docs/limits/what-the-model-leaves-out) $R = 8S_\phi$.
#
# The rest of this chapter, and [`plan`](#docs/commands/plan), treat passbands alone.
#
# ## No spectrometer at all
#
# Suppose that the carrier is removed perfectly, and only the signal's photons are left. Send them
# all to one *bare* detector, and call its count $L$.
#
# That count is the sum of the counts that the spectrometer would have made. In a long record those
# are independent. The pair of sidebands at $\pm\omega_m$ has the Bose–Einstein distribution
# [(2.32–2.35)](#eq-bose-einstein), with the mean $x_m = 2\mathcal NS_X(\omega_m)$ and the variance
# $x_m+x_m^2$. The first term of the variance is that of Poisson clicks. The second is called
# *bunching*: the signal's intensity is itself random, so its photons come in bunches.
#
# A sum of many independent counts is nearly Gaussian, and its information is the square of its
# mean's slope over its variance. The mean is proportional to $\theta$, so
#
# <a id="eq-total-count"></a>
# $$
# \theta^2J = \frac{\big(\sum_mx_m\big)^2}{\sum_m(x_m+x_m^2)} .
# \tag{Spectrometer 1}
# $$
#
# For the OU signal, with $C = 8\theta\mathcal N$, the sums become the integrals $\sum_mx_m = CT/8$
# and $\sum_mx_m^2 = C^2T/32$. A detector for every mode reaches the quantum limit
# [(3.4)](#eq-j-count-long), so
#
# <a id="eq-bare-detector"></a>
# $$
# \begin{aligned}
# \theta^2J^\text{bare} &= \frac{CT/8}{1+C/4},\\
# \frac{J^\text{bare}}{J^\text{quantum}} &= \frac{\sqrt{1+C/2}}{1+C/4}.
# \end{aligned}
# \tag{Spectrometer 2}
# $$
#
# This section takes the paper's ideal case, with no loss and no dark counts.

# %% tags=["hide-input"]
# A bare detector's share of the quantum limit, from the formula and from simulated records.
bare = ns.FilteredCounter(cavities=0)
ideal_case = partial(ns.Experiment.from_snr, duration=50, dt=0.1)

rows = []
for snr in np.geomspace(min(0.01, snrs[0]), max(1000, snrs[-1]), 31):
    e = ideal_case(snr)
    limit = ns.splot.quantum_limit(e)
    rows.append({"snr": snr, "homodyne": ns.splot.homodyne(e) / limit})
    rows[-1]["bare"] = bare.long_time(e) / limit
shares = book.publish("spectrometer_bare", rows)

records = min(trials, 20_000)  # whole records are kept in memory
FEWEST_PHOTONS = 100  # in all the records together; fewer cannot measure a variance
rows = []
for snr in snrs:
    e = ideal_case(snr)
    if records * e.flux * e.duration >= FEWEST_PHOTONS:
        totals = ns.simulate(e, "counting", trials=records, seed=seed).sum(axis=1)
        errors = (totals / (e.flux * e.duration) - 1) ** 2
        share = 1 / errors.mean() / ns.splot.quantum_limit(e)
        # Its relative standard error. A few trials can scatter less than Gaussian ones should.
        scatter = max(stats.sem(errors) / errors.mean(), np.sqrt(2 / records))
        low, high = share * np.exp(np.array([-1.96, 1.96]) * scatter)
        rows.append({"snr": snr, "bare": share, "bare_low": low, "bare_high": high})
simulated = book.publish(
    "spectrometer_simulated", rows, duration=e.duration, trials=records, seed=seed
)

at_one = bare.long_time(ideal_case(1)) / ns.splot.quantum_limit(ideal_case(1))
bare_tie = optimize.brentq(
    lambda snr: bare.long_time(ideal_case(snr)) - ns.splot.homodyne(ideal_case(snr)),
    1,
    100,
)

# %% tags=["hide-input", "drawing"]
# Draw those shares.
figure, (panel,) = book.panels(1, 1, height=3.4)
panel.axhline(1, color="black", linewidth=0.9, label="a detector for every mode")
panel.semilogx(
    shares.snr, shares.homodyne, **book.colour("homodyne"), label="homodyne"
)
panel.semilogx(
    shares.snr, shares.bare, **book.colour("counting"), label="one bare detector"
)
caption = """The long-time information about the variance of the OU signal, as a fraction of the
quantum limit."""
if len(simulated):
    style = book.colour("counting", points=True) | {
        "linestyle": "",
        "label": "simulated",
    }
    intervals = np.transpose([simulated.bare_low, simulated.bare_high])
    book.points(panel, simulated.snr, simulated.bare, intervals, **style)
    caption += f""" For the points, $J$ is one over the mean-square error of {records:,} simulated
    records of length $T$ = {number(simulated.duration[0], None)}, with its 95% interval."""
if len(simulated) < len(snrs):
    caption += f""" No point is shown where the simulated records would hold fewer than
    {FEWEST_PHOTONS} photons in all."""
panel.set(xlabel="$C$", ylabel="$J$ / quantum limit", ylim=(0, 1.12))
panel.margins(x=0)
book.legend(figure)
alt = "A bare detector is at the quantum limit for weak signals, and falls away for strong ones."
book.show(figure, "bare_detector", caption, alt)

# %% tags=["remove-input"]
# Say how far a bare detector is enough.
say(
    f"""
    **At $C$ = 1 a bare detector has {percent(at_one)} of the quantum limit, and it measures the
    variance better than homodyne detection up to $C$ = {number(bare_tie)}.**
    """
)

# %% [markdown]
# When every $x_m\ll1$ the photons are independent, and each says as much about $\theta$ as any
# other, whatever its frequency. When the signal is strong, the bunching of a few bright modes hides
# the information in the many faint ones. Then it pays to count the modes separately. It also pays
# if there is other light, or if you want the spectrum's shape, of which a bare total says nothing.
#
# ## The filter
#
# An interferometer sends the carrier to one output and the sidebands to the other, its *dark port*.
# No dark port is ideal. A fraction $\epsilon$ of the flux leaks through as carrier, and can be many
# powers of ten brighter than the signal.
#
# <a id="fig-passband"></a>An optical cavity passes the light near its resonance, which we tune to
# an offset $\omega_0$ from the carrier. Its *linewidth* $\kappa$ is the full width of the band in
# which at least half of the power passes. With $n$ such cavities in series, the fraction that
# passes at the frequency $\omega$ from the carrier is
#
# <a id="eq-cavities"></a>
# $$
# |H(\omega)|^2 = \Big[1+4(\omega-\omega_0)^2/\kappa^2\Big]^{-n} .
# \tag{Spectrometer 3}
# $$
#
# Each cavity dims the carrier, at $\omega = 0$, by about $(\kappa/2\omega_0)^2$. The detector then
# clicks at the rate $s+B$, where $s$ comes from the signal and the *background* $B$ from everything
# else:
#
# <a id="eq-filtered-rates"></a>
# $$
# \begin{aligned}
# s &= \eta\mathcal N\int|H|^2S_X\,\frac{d\omega}{2\pi},\\
# B &= \eta\mathcal N\int|H|^2S_\text{other}\,\frac{d\omega}{2\pi}\\
# &\quad+\epsilon\,\eta\mathcal N|H(0)|^2+r_\text{dark}.
# \end{aligned}
# \tag{Spectrometer 4}
# $$
#
# Here $\eta$ is the product of all the efficiencies, $r_\text{dark}$ the dark rate, and
# $S_\text{other}$ is any phase noise that is not the signal. Equation
# [(Spectrometer 1)](#eq-total-count) still gives the information, which without bunching is
# $\theta^2J = s^2T/(s+B)$. The map at the top of the page uses this formula.
# [The methods page](#docs/methods/filter-cavities) adds the bunching.
#
# ## How many cavities, and how narrow?
#
# Take the narrow line that the diamond marks in panel (b) of the map. It is the book's own, from
# [the planning chapter](#chapters/planning), and is 25 kHz wide at 15 MHz. Like every signal on the
# map, it lies on a broad *floor* of classical noise. From here on, "your filter" has the `offset`
# and the `linewidth` in the parameters.
#
# We [claim a detection](#chapters/detection) if the total count exceeds a threshold. With many
# Poisson counts, the signal $sT$ must exceed the background's scatter $\sqrt{BT}$ by some number
# $z$ of standard deviations, so the *time to detect* is about $z^2B/s^2$. The library uses the
# count's whole distribution.

# %%
# The time to detect the line, for filters on both sides of the best linewidth.
rows = []
for n in (2, 3, 4, 5):
    _, best = best_passband(
        search, replace(counter, cavities=n), faint, peaks["line"]
    )
    for octaves in (-11, -8, -6, -4, -2, -1, -0.4, 0, 0.5, 1, 2, 4):
        tried = replace(best, linewidth=best.linewidth * 2**octaves)
        time = tried.time_to_detect(search, **error_rates, wrt=WANTED)
        rows.append(asdict(tried) | {"time": time})

filters = book.publish(
    "spectrometer_filters", rows, flux=flux, **settings, **error_rates
)

# %% tags=["hide-input"]
# Your filter against squeezed homodyne detection, for that line and for wider ones of its height.
z = stats.norm.isf(false_alarm) + stats.norm.isf(miss)
MANY_MODES = 1e8  # beyond which homodyne detection's statistic is normal

rows = []
for widening in (1, 100, 600):
    wider = line.replace(
        variance=widening * line.variance, damping=widening * line.damping
    )
    e = search.replace(signal=ns.Sum(line=wider, floor=floor))
    row = {"width_hz": wider.damping / HERTZ}
    row["one_detector"] = counter.time_to_detect(e, **error_rates, wrt=WANTED)

    e = e.replace(squeezing=10)
    time = z**2 * e.duration / (wider.variance**2 * ns.splot.homodyne(e, WANTED))
    if time * line.damping < MANY_MODES:
        time = ns.detection.time_needed(e, "homodyne", **error_rates, wrt=WANTED)
    rows.append(row | {"homodyne_squeezed": time})

apparatus = asdict(counter) | settings | error_rates | {"flux": flux}
times = book.publish("spectrometer_times", rows, **apparatus)
yours = times[0].one_detector
squeezed = times[0].homodyne_squeezed

dim = search.replace(background=1e-7)  # as in the planning chapter
every_mode = ns.detection.time_needed(dim, "counting", **error_rates, wrt=WANTED)

# %% tags=["hide-input", "drawing"]
# Draw the time against the linewidth.
KILOHERTZ = 1e3 * HERTZ
figure, (panel,) = book.panels(1, 1, height=3.8)
for i, n in enumerate(np.unique(filters.cavities)):
    curve = filters[filters.cavities == n]
    panel.loglog(
        curve.linewidth / KILOHERTZ,
        curve.time,
        **book.colour(i),
        label=f"{n} cavities",
    )
if cavities:
    panel.plot(
        linewidth / KILOHERTZ,
        yours,
        "o",
        ms=7,
        c="black",
        mfc="white",
        label="your filter",
    )
panel.axhline(every_mode, color="black", lw=1, label="every mode counted")
panel.axhline(
    squeezed, **book.colour("homodyne"), lw=1, label="homodyne, 10 dB squeezed"
)

levels = [every_mode, squeezed, yours, curve.time.min()]
narrowest = min(curve.linewidth[0], linewidth or np.inf) / KILOHERTZ
panel.set(xlim=(narrowest / 2, None), ylim=(min(levels) / 2, 10 * max(levels)))
panel.set(xlabel="linewidth of each cavity (kHz)", ylabel="time to detect (s)")
book.legend(figure)
caption = "The time to detect the line with one detector, if the background is known."
alt = "Each number of cavities has a best linewidth, beyond which the time rises steeply."
book.show(figure, "filter_choice", caption, alt)

# %% [markdown]
# A narrower filter throws away the line's photons, while the dark counts stay. A wider one lets in
# more of the floor, and more of the carrier. The carrier's counts grow as $\kappa^{2n}$, so where
# they matter, a curve rises steeply on the right. Another cavity helps as long as the carrier
# forces the filter to be narrower than the signal. After that it gains little, and a real cavity
# also loses light.


# %% tags=["remove-input"]
# Say how your filter does.
def spoken(seconds):
    for unit, size in {
        "years": 31_557_600,
        "days": 86_400,
        "hours": 3600,
        "min": 60,
    }.items():
        if seconds >= 2 * size:
            return f"{number(seconds / size, 2)} {unit}"
    return f"{number(seconds, 2)} s"


say(
    f"""
    **With a known background your filter needs {spoken(yours)}, which is {versus(squeezed / yours)}
    as squeezed homodyne detection.** A detector for every mode would need {spoken(every_mode)}. Now
    widen the line, and keep its height. Homodyne detection uses all the new modes, while a narrow
    filter still sees the same band:
    """
)
rows = []
for row in times:
    both = [spoken(row.one_detector), spoken(row.homodyne_squeezed)]
    verdict = versus(row.homodyne_squeezed / row.one_detector)
    rows.append([EngFormatter("Hz", useMathText=False)(row.width_hz), *both, verdict])
book.table(
    ["Line's width", "Your filter", "Squeezed homodyne", "The filter is"], rows
)

# %% [markdown]
# ## The background must be known
#
# One total cannot give two numbers. We estimate $s$ as $L/T-B$, so $B$ must come from somewhere
# else, and an error in it looks just like a signal. Suppose that $B$ is known to a fraction
# $\delta$ of itself. For Poisson counts, the relative error of the line's variance is then
#
# <a id="eq-uncertain-background"></a>
# $$
# \Big(\frac{\Delta\theta}\theta\Big)^2 = \frac{s+B}{s^2T}+\Big(\frac{\delta B}s\Big)^2 .
# \tag{Spectrometer 5}
# $$
#
# <a id="fig-uncertain-background"></a>The second term does not fall with time. **No record gives a
# precision better than $\delta B/s$.**
#
# A spectrometer measures the floor in the modes beside the line. A filter can do the same by
# spending half of the time tuned away from the line. We subtract the rate found there from the rate
# found on the line. Each rate is measured for only $T/2$, and their variances add:
#
# <a id="eq-tuning-away"></a>
# $$
# \Big(\frac{\Delta\theta}\theta\Big)^2 = \frac{(s+B)+B}{s^2\,T/2} .
# \tag{Spectrometer 6}
# $$
#
# For a weak line, $s\ll B$, measuring takes **four times as long**: a factor of two for looking at
# the line half of the time, and another for the noise of the background that we subtract.
#
# Detecting needs a new test too. Without a line, a click is as likely to come while the filter is
# on the line as while it is away, whatever $B$ is. With the line, the chance of the first is
# $(s+B)/(s+2B)$. So we claim a detection if more clicks come on the line than tosses of a fair coin
# would explain.


# %%
# The time to detect the line if the filter spends half of it tuned away.
def chance_to_miss(time, s, B, false_alarm):
    mean = (s + 2 * B) * time / 2
    # Every total that is at all likely.
    clicks = np.arange(int(mean + 10 * np.sqrt(mean) + 40))
    threshold = stats.binom.isf(false_alarm, clicks, 1 / 2)
    too_few = stats.binom.cdf(threshold, clicks, (s + B) / (s + 2 * B))
    return stats.poisson.pmf(clicks, mean) @ too_few


s, *others = counter.count_rates(search, WANTED).values()
B = sum(others)
row = {"signal_rate": s, "background_rate": B}

# If the clicks are so many that they are normal.
row["time"] = 2 * z**2 * (s + 2 * B) / s**2
ample = 2 * row["time"] + 500 / s
if (s + 2 * B) * ample < 5e4:  # few enough clicks to sum over
    case = (s, B, false_alarm)
    row["time"] = optimize.brentq(
        lambda T: chance_to_miss(T, *case) - miss, 0, ample, rtol=1e-3
    )

without_bunching = s**2 * search.duration / (s + B)
row["bunching"] = without_bunching / (
    line.variance**2 * counter.long_time(search, WANTED)
)
(tuning_away,) = book.publish("spectrometer_tuning_away", [row], **apparatus)

# %% tags=["remove-input"]
# Say what tuning away costs.
if cavities:
    say(
        f"""
        **With tuning away, your filter needs {spoken(tuning_away.time)} to detect the line,** which
        is {versus(squeezed / tuning_away.time)} as squeezed homodyne detection. With a known
        background it needed {spoken(yours)}.
        """
    )
else:
    say("A bare detector has no filter to tune away, so it needs a known background.")
if cavities and tuning_away.bunching > 1.01:
    say(
        f"""
        **This time leaves out bunching,** which here makes the count's variance
        {number(tuning_away.bunching)} times as large.
        """
    )

# %% [markdown]
# Tuning away needs a frequency with the same background and no signal, and a broad signal leaves
# none. Tuning to both sides in turn cancels the floor's slope, but not the carrier's steep rise.
# Switch faster than the background drifts.
#
# [`plan`](#docs/commands/plan) takes your own signal and passband.
#
# ## Exercises
#
# **1.** Suppose that a filter could pass both sidebands to the one detector. How much sooner would
# it detect a weak line?
#
# <details>
# <summary>Solution</summary>
#
# The time goes as $B/s^2$, and $s$ doubles. If the background is the floor, it doubles too, and the
# time is halved. If it is the detector's dark counts, it stays as it was, and the time falls to a
# quarter.
#
# </details>
#
# **2.** There is no carrier and no dark count, and a weak line of width $\gamma$ lies on a flat,
# dim floor. Which linewidth is best for one cavity?
#
# <details>
# <summary>Solution</summary>
#
# The line and the passband are both Lorentzians, and their overlap gives
# $s\propto\kappa/(\kappa+\gamma)$. The floor gives $B\propto\kappa$. So the information $s^2T/B$
# goes as $\kappa/(\kappa+\gamma)^2$, which is largest at $\kappa = \gamma$.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`spectrometer`** has a row for each point of the map. Each information is $\theta^2J$ per
# second, in a long record.
#
# - `panel`: the panel's letter.
# - `width_hz`, `distance_hz`: the signal's full width, and its distance from the carrier.
# - `one_detector`: the information behind the best passband, without bunching.
# - `homodyne`, `homodyne_squeezed`: that of homodyne detection, without and with 10 dB of
#   squeezing.
#
# **`spectrometer_marked`** has a row for each of the two marked signals, at each `flux`.
#
# - `lead`: the information behind the best passband, over that of homodyne detection.
#
# **`spectrometer_cavities`** has a row for each number of `cavities`, for the paper's signal.
#
# - `measuring`, `detecting`: the time that homodyne detection needs, over that of one detector.
#
# **`spectrometer_notch`** has a row for each `flux` and `depth`, for the paper's signal.
#
# - `notches`, `kappa`: the number of notches, and the angular full width of each.
# - `depth`: the carrier's suppression by all of them, in decibels.
# - `kept`: the fraction of the signal's photons that they pass.
# - `lead`: the information of one detector, over that of homodyne detection.
#
# **`spectrometer_bare`** has a row for each `snr`, in the paper's ideal case.
#
# - `homodyne`, `bare`: the long-time information of homodyne detection and of a bare detector, as
#   a fraction of the quantum limit.
#
# **`spectrometer_simulated`** has a row for each simulated `snr` that has enough photons.
#
# - `bare`, `bare_low`, `bare_high`: that fraction from the simulation, and its 95% interval.
#
# **`spectrometer_filters`** has a row for each filter that is tried on the narrow line.
#
# - `time`: the time to detect the line, in seconds.
#
# **`spectrometer_times`** has a row for each width of the line, with your own filter.
#
# - `width_hz`: the line's full width.
# - `one_detector`, `homodyne_squeezed`: the time that each needs to detect the line, in seconds.
#
# **`spectrometer_tuning_away`** has one row, for your own filter.
#
# - `signal_rate`, `background_rate`: the counts per second, $s$ and $B$.
# - `time`: the time to detect the line with half of it spent tuned away, in seconds.
# - `bunching`: the factor by which bunching, which that time leaves out, raises the count's
#   variance.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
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
# ### References
#
# - <a id="cite-vermeulen2024"></a>Vermeulen et al. (2025). *Photon-counting
#   interferometry to detect geontropic space-time fluctuations with GQuEST*. Phys. Rev. X **15**,
#   011034. [arXiv:2404.07524](https://arxiv.org/abs/2404.07524).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/limits/what-the-model-leaves-out",
    "docs/commands/plan",
    "docs/methods/filter-cavities",
    "chapters/planning",
    "chapters/detection",
)
