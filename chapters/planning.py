# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 194aec1b6e9b
#       format: 1
#       notes: 79bd7967eec2
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Would counting win in my laboratory?
#
# The paper's detectors are perfect. Real ones lose photons and click in the dark. This chapter adds
# those faults, and answers two questions: how long will it take to detect your signal, and how long to measure it? The results are ours, not the paper's.
#
# Put your own numbers into the parameters, in any consistent units. The defaults are an invented experiment, in radians and seconds. The parameter `signal` is
# `"ou"` or `"oscillator"`, and the four after it give its size and shape. You can also write the values into `signal` itself, which is how to describe
# [a sum](#chapters/signals): `"line=oscillator(variance=1e-22, frequency=6e6, damping=6e4) + floor=ou(variance=1e-20, rate=1e7)"`.

# %% tags=["parameters"]
signal = "ou"  # or an oscillator or a sum, as in the chapter on other signals
variance = 1e-20  # of the phase, unless it is written into signal
rate = 1e6  # decay rate of an OU signal, unless it is written into signal
frequency = None  # angular frequency of an oscillator
damping = None  # energy decay rate of an oscillator
flux = 1e24  # photons per unit time
efficiency = 1.0  # fraction of the light that reaches any readout
counter_efficiency = 1.0  # fraction of that which a photon counter registers
background = 0.02  # dark counts per mode of the ideal spectrometer
squeezing = 0.0  # in decibels, before the loss
cavities = 0  # filter cavities before a single detector; 0 is a bare detector
offset = 0.0  # angular frequency from the carrier to the filter's centre
linewidth = None  # angular full width of each cavity
dark_rate = 2e4  # that detector's dark counts per unit time
carrier = 0.0  # fraction of the flux that reaches the filter as carrier
duration = 0.1  # time available
precision = 0.1  # relative precision wanted
wrt = "variance"  # the parameter to measure, such as line.variance in a sum
unknown = []  # other parameters that the same data must give, such as rate
false_alarm = 2.8665e-7  # chance of claiming an absent signal; five sigma by default
miss = 0.05  # chance of missing a signal that is there
snrs = [0.001, 0.1, 1, 10]  # values of C in the table of dark counts

# %% tags=["hide-input"]
import textwrap

import numpy as np
from matplotlib.colors import LogNorm
from scipy import special

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

(
    signal, variance, rate, frequency, damping, flux, efficiency, counter_efficiency, background, squeezing,
    cavities, offset, linewidth, dark_rate, carrier, duration, precision, wrt, unknown, false_alarm, miss, snrs,
) = book.check(
    "planning", signal=signal, variance=variance, rate=rate, frequency=frequency, damping=damping, flux=flux,
    efficiency=efficiency, counter_efficiency=counter_efficiency, background=background, squeezing=squeezing,
    cavities=cavities, offset=offset, linewidth=linewidth, dark_rate=dark_rate, carrier=carrier,
    duration=duration, precision=precision, wrt=wrt, unknown=unknown, false_alarm=false_alarm, miss=miss, snrs=snrs,
)  # fmt: skip

model = ns.Experiment.from_snr(1, 1, signal=signal).signal
given = dict(variance=variance, rate=rate, frequency=frequency, damping=damping)
# Values written into `signal` come first. A sum has no others.
for name in model.parameters:
    if name in given and name not in signal and not isinstance(model, ns.Sum):
        model = model.replace(**{name: given[name]})

# %% [markdown]
# ## What a laboratory adds
#
# - **Loss on the way.** Only a fraction $\eta$ of the light, the `efficiency`, gets from the signal to the readout. Laser light that loses photons is still laser light, so this
#   simply replaces $\mathcal N$ by $\eta\mathcal N$, for every readout and for the quantum limit.
# - **Loss in the counter.** The spectrometer or filter, and the detector behind it, register a fraction $\eta_\text{c}$ of what reaches them, the `counter_efficiency`. This
#   lowers the flux once more, for counting alone.
# - **Dark counts.** Stray light and the detectors themselves add a Poisson number of counts, with mean $b$,
#   to each optical mode. This is the `background`. A band that is $W$ hertz wide holds $WT$ modes, so a detector that covers that band and clicks at the rate $r_\text{dark}$ in the dark has $b = r_\text{dark}/W$.
#   With a fixed set of detectors, then, $b$ does not depend on $T$. But the paper's spectrometer has a detector for *every* mode, so $W = 1/T$, and its $b = r_\text{dark}T$ would grow with the length of the run.
#   We hold $b$ fixed, and assume that it is known and that homodyne detection does not feel it.
# - **Squeezing.** Without loss, it multiplies the flux for homodyne detection. It does the same for counting if a second squeezer undoes it before
#   the spectrometer ([Tsang, 2022](#cite-tsang2022)). The loss $\eta$ comes *before* that second squeezer, and leaves thermal photons that it cannot remove. A counter may then do better with the squeezer
#   off, so the plan has a row for each choice. The loss $\eta_\text{c}$ comes *after* it, and adds no noise. So put your detector's inefficiency into `counter_efficiency`: in `efficiency` it would make squeezing
#   look far worse than it is. [Squeezing and loss](#chapters/squeezing) derives all this.
# - **Unknown parameters.** The data may have to give a decay rate or a noise level too. That [has a price](#chapters/signals/the-price-of-unknown-parameters): the bound on the mean-square error of parameter $\mu$ rises from $1/J_{\mu\mu}$ to
#   $(J^{-1})_{\mu\mu}$, where $J$ is the matrix [(Theory 15)](#eq-j-matrix).
# - **One detector in place of a spectrometer.** Nobody can build a detector for every mode. A real counter is a single detector behind a few filter `cavities` in series, each of width `linewidth`, tuned to an `offset` from the
#   carrier. It reports one total count. Its stray counts have two sources. One is its own `dark_rate`. The other is the unmodulated beam: interference fails to remove a fraction `carrier` of it, and a little of that passes the filter.
#   [How much of a spectrometer do you need?](#chapters/spectrometer) explains how to choose the filter.
#
# ## The plan
#
# `model` is the signal that the parameters describe. Printing the plan gives the table below. There "counting" is the ideal spectrometer and "filtered counter" is the single detector, which always has the squeezer off.
# The first takes its dark counts from `background`, and the second from `dark_rate`. Unless you choose those to match, either row may come out ahead.

# %%
counter = None
if cavities is not None:
    counter = ns.FilteredCounter(
        cavities=cavities,
        offset=offset,
        linewidth=linewidth,
        dark_rate=dark_rate,
        carrier=carrier,
    )

plan = ns.plan(
    model,
    flux,
    efficiency=efficiency,
    counter_efficiency=counter_efficiency,
    background=background,
    squeezing=squeezing,
    counter=counter,
    duration=duration,
    precision=precision,
    wrt=wrt,
    unknown=unknown,
    false_alarm=false_alarm,
    miss=miss,
)

# %% tags=["remove-input"]
# This is print(plan), with its notes wrapped to fit the page.
table, *notes = str(plan).split("\n\n")
print(table, end="\n\n")
for note in "\n".join(notes).splitlines():
    print(textwrap.fill(note, width=86, subsequent_indent="  "))


# %% tags=["remove-input"]
def against_homodyne(name, time, homodyne_time):
    ratio = homodyne_time / time
    if 0.99 < ratio < 1.01:
        return f"**{name} and homodyne detection tie**"
    if ratio > 1:
        return f"**{name} is {number(ratio)} times as fast** as homodyne detection"
    slowdown = time / homodyne_time
    return f"**homodyne detection is {number(slowdown)} times as fast** as {name}"


def race(times):
    """The better way of counting against homodyne detection, and the shorter time."""
    row = min((row for row in times if row.startswith("counting")), key=times.get)
    name = "counting" if row == "counting" else "counting with the squeezer off"
    verdict = against_homodyne(name, times[row], times["homodyne"])
    return verdict, min(times[row], times["homodyne"])


to_detect, soonest = race(plan.time_to_detect)
to_measure, shortest = race(plan.time_needed)
room = shortest / plan.time_needed["quantum_limit"]
lossy = "counting_squeezer_off" in plan.time_needed  # squeezed light, then loss
light = "the squeezed light" if lossy else "this light"
if room > 1.01:
    ceiling = f"By the quantum limit, no measurement of {light} could beat the winner by more than {number(room)} times."
elif room > 0.99:
    ceiling = f"That is the quantum limit of {light}, to within 1%."
else:
    ceiling = "That beats every measurement of the squeezed light, so the squeezer does harm."
say(
    f"""
    *How long to detect it?* The last column is the time after which [the tests of the detection chapter](#chapters/detection) find the signal
    in {number(100 * (1 - miss), None)}% of runs. Here {to_detect}. The time needed is {number(soonest)}, which is
    {"within" if soonest <= duration else "more than"} the {number(duration, None)} available.
    """,
    f"""
    *How long to measure it?* "Precision" is the Cramér–Rao bound on the standard deviation of `{wrt}`, as a fraction of its value.
    In reaching {percent(precision)}, {to_measure}. {ceiling}
    """,
)
if "filtered_counter" in plan.time_to_detect:
    one_detector = against_homodyne(
        "the single detector",
        plan.time_to_detect["filtered_counter"],
        plan.time_to_detect["homodyne"],
    )
    caveat = ""
    if not carrier:
        caveat = f"""But we have assumed that no carrier reaches it. The signal holds only the fraction {number(model.variance, 2)} of the beam's
        photons, so a leak of that size would already match it. Removing the carrier is the filter's main job."""
    say(f"*And with one detector?* In detecting the signal, {one_detector}. {caveat}")

# %% [markdown]
# [The command line](#docs/commands) gives such a table too:
#
# ```console
# $ noisespec plan --variance 1e-20 --rate 1e6 --flux 1e24 \
#     --background 0.02 --duration 0.1 --precision 0.1 --detect
# ```
#
# ## Where counting wins
#
# Counting wins because the vacuum makes no clicks, and dark counts undo exactly that. How many can it bear?
#
# ### Breaking even
#
# Take a weak signal, and look at one pair of sidebands, at $\pm\omega_m$. After the loss on the way, the signal puts $x_m = 2\eta\mathcal NS_X(\omega_m)$ photons into the pair. What does the pair add to $\theta^2J$?
#
# - **A counter**, with the squeezer off, registers $\eta_\text{c}x_m$ of those photons, and $2b$ dark counts. Suppose that the dark counts are far more numerous. The count is then Poisson with the variance $2b$, and its information
#   is the square of the signal's shift over that variance: $(\eta_\text{c}x_m)^2/2b$.
# - **A homodyne detector** sees the signal raise the pair's noise by the fraction $2x_m/\sigma_\text{phase}$. Here $\sigma_\text{phase}$ is the noise of [(Squeezing 1)](#eq-lossy-light), which is 1 without squeezing. By
#   [(Theory 4)](#eq-j-hom-long), its information is the square of that fraction.
#
# Both go as $x_m^2$, so they tie at the same $b$ at every frequency, whatever the shape of the spectrum:
#
# <a id="eq-break-even"></a>
# $$
# b = \tfrac18\,(\eta_\text{c}\,\sigma_\text{phase})^2 .
# \tag{1}
# $$
#
# **A lossless counter breaks even with homodyne detection of plain laser light at one eighth of a dark count per mode. Against squeezed homodyne detection it must be far darker.**

# %% tags=["remove-input"]
example_phase = 0.8 / 10 + 1 - 0.8
say(
    rf"""
    For example, 10 dB of squeezing and $\eta$ = 0.8 leave $\sigma_\text{{phase}}$ = {number(example_phase, 2)}, and then a lossless counter needs $b$ below
    {number(example_phase**2 / 8, 2)}.
    """
)

# %% [markdown]
# The rule assumes that the dark counts outnumber the signal's photons, which at the tie means $\eta C\ll\eta_\text{c}\sigma_\text{phase}^2$. At a tenth of that, the two readouts are within 15% of a tie. The map below makes no such assumption. It uses the exact distribution of a
# count that is part signal and part dark.

# %% tags=["hide-input"]
laser = ns.Experiment(
    model, flux, duration, duration, counter_efficiency=counter_efficiency
)
own_snr = laser.snr * efficiency
if not lossy:
    own_snr *= 10 ** (squeezing / 10)


def experiment(snr, dark=0.0):
    return laser.replace(flux=flux * snr / laser.snr, background=dark)


strengths = np.geomspace(min(1e-3, own_snr / 3), max(1e2, 3 * own_snr), 21)
fewest = min(1e-4, background / 3) if background else 1e-4
darks = np.geomspace(fewest, np.clip(3 * background, 10, 1e4), 16)
homodyne = np.array([ns.splot.homodyne(experiment(c)) for c in strengths])
counting = [[ns.splot.counting(experiment(c, b)) for c in strengths] for b in darks]
gain = counting / homodyne

figure, (panel,) = book.panels(1, 1, height=4.2)
shades = {
    "cmap": "RdBu",
    "norm": LogNorm(1 / 300, 300),
    "shading": "gouraud",
    "rasterized": True,
}
mesh = panel.pcolormesh(
    strengths, darks, gain, **shades, label="_counting / homodyne"
)
panel.set(
    xscale="log",
    yscale="log",
    xlabel="signal-to-noise ratio $C$ at the readout",
    ylabel="dark counts per mode $b$",
)
levels = np.log10([0.1, 2, 10, 100])
lines = panel.contour(
    strengths,
    darks,
    np.log10(gain),
    levels,
    colors="0.15",
    linestyles="-",
    linewidths=0.6,
)
panel.clabel(lines, fmt=lambda power: f"{10**power:.3g}", fontsize=10)
even = [ns.break_even_background(experiment(c)) for c in strengths[::4]]
panel.plot(strengths[::4], even, color="black", label="break-even")
star = {
    "marker": "*",
    "markersize": 14,
    "mfc": "white",
    "color": "black",
    "linestyle": "",
    "clip_on": False,
}
label = "your experiment"
if lossy:
    label += ", squeezer off"
if not background:
    label += " (no dark counts)"
panel.plot(own_snr, background or darks[0], **star, label=label)
figure.colorbar(mesh, label="information: counting / homodyne", extend="both")
book.legend(figure)
remark = ""
if lossy:
    remark = "The map is for laser light, so both readouts have the squeezer off."
elif squeezing:
    remark = "Both readouts use the squeezed light, which raises $C$."
book.show(
    figure,
    "where_counting_wins",
    rf"""The long-time information of counting over that of homodyne detection, about the variance of the whole planned signal when its shape is known. Counting wins in the blue region, below the
    black line. $C$ is the peak of the spectrum over the shot noise, after the loss $\eta$, and the counter has $\eta_\text{{c}}$ = {number(counter_efficiency, None)}. {remark}""",
    alt="A map of the ratio of counting to homodyne information over signal-to-noise ratio and dark counts, divided by an almost level break-even line.",
)

# %% [markdown]
# ### Keeping the advantage
#
# Breaking even is not the aim, of course. To keep most of counting's information, the dark counts must be fewer than the signal's photons wherever that information comes from. Let $C$ be that of the light which reaches the counter, and take a lossless counter; for a lossy one, read $\eta_\text{c}C$ for $C$.
#
# - **A weak signal** gives its information near its peak, where one mode holds $C/4$ photons. For the OU signal, each pair of sidebands now adds $x_m^2/(x_m+2b)$ in place of $x_m$. Integrate both over frequency, and the
#   fraction of the information that is kept is $1-\sqrt{b/(b+C/4)}$.
# - **A strong signal** has a peak far brighter than the dark counts. But in its bright modes homodyne detection does just as well as counting. Counting's whole lead comes from the faint modes in the wings,
#   and by [(1)](#eq-break-even) it loses those at $b = \tfrac18$, however large $C$ is.
#
# So the level to stay well below is
#
# <a id="eq-dark-enough"></a>
# $$
# b_0 = \min\big(C/4,\;\tfrac18\big).
# \tag{2}
# $$
#
# The table shows what "well below" buys. The square root makes the approach slow: **a tenth of $b_0$ keeps about 70% of the information or more, and it takes a hundredth to be sure of about 90%.**

# %% tags=["hide-input"]
rows = []
for c in snrs:
    level = min(counter_efficiency * c / 4, 1 / 8)
    without = ns.splot.counting(experiment(c))
    kept = [
        ns.splot.counting(experiment(c, level / n)) / without for n in (1, 10, 100)
    ]
    break_even = ns.break_even_background(experiment(c))
    rows.append([number(c, None), break_even, level, *map(percent, kept)])
book.table(
    [
        "$C$",
        "Break-even $b$",
        "$b_0$",
        "Kept at $b_0$",
        "At $b_0/10$",
        "At $b_0/100$",
    ],
    rows,
)

# %% [markdown]
# ## A narrow band on a noise floor
#
# The GQuEST experiment ([Vermeulen et al., 2025](#cite-vermeulen2024)) is designed to search for fluctuations of space-time in this way. Optical cavities
# filter the light that leaves an interferometer, and a detector counts what passes. Here is a search in that manner.
# **The numbers are illustrative: they are ours, not GQuEST's.**
#
# The signal is a line 25 kHz wide at 15 MHz, with a phase of one picoradian, root mean square. It lies on a broad *floor* of classical phase noise,
# such as the thermal motion of the mirrors. The beam carries 10 kW at 1550 nm, and 80% of the light survives.
# For now the counter is an ideal spectrometer, with $10^{-7}$ dark counts per mode. We ask for five sigma, with 5% of misses.

# %%
hertz = 2 * np.pi  # the library's frequencies are angular
line = ns.DampedOscillator(
    variance=1e-24, frequency=15e6 * hertz, damping=25e3 * hertz
)
floor = ns.OrnsteinUhlenbeck(variance=2e-21, rate=50e6 * hertz)
search = ns.Experiment(
    ns.Sum(line=line, floor=floor),
    flux=7.8e22,
    duration=3600,
    dt=1e-10,
    efficiency=0.8,
    background=1e-7,
)


def time_to_detect(e, readout):
    """Is the line there? The floor is taken as known."""
    return ns.detection.time_needed(e, readout, wrt="line.variance")


# %% tags=["hide-input"]
detected = search.flux * search.efficiency
width = line.damping / hertz
offsets = np.sinh(np.linspace(-1, 1, 241) * np.arcsinh(16)) * width / 2
figure, (panel,) = book.panels(1, 1, height=3.3)
photons = {
    "shot noise, as homodyne detection feels it": 1 / 8 + 0 * offsets,
    "line": detected * line.spectrum(line.frequency + offsets * hertz),
    "floor": detected * floor.spectrum(line.frequency + offsets * hertz),
    "dark counts": search.background + 0 * offsets,
}
for i, (name, values) in enumerate(photons.items()):
    panel.semilogy(offsets / 1e3, values, **book.colour(i), label=name)
panel.set(
    xlabel="frequency from the line's centre (kHz)",
    ylabel="photons per mode",
    ylim=(1e-9, 1),
)
panel.margins(x=0)
book.legend(figure)
book.show(
    figure,
    "narrow_band",
    r"""What the line must stand out from. A counter sees it against the floor and the dark counts. Homodyne detection
    also faces the shot noise, which by [(1)](#eq-break-even) hides the line as much as $\tfrac18$ of a photon per mode would.""",
    alt="A narrow spectral line that reaches a flat noise floor, above the dark counts and five decades below the shot noise.",
)

# %% [markdown]
# The floor is in the light itself, so no readout can remove it. It is so dim that its photons are nearly Poisson, and it simply adds
# $\eta\mathcal NS_\text{floor}$ to the dark counts per mode.
#
# The rules of [(Detection 8)](#eq-photons-needed) now give each time on the back of an envelope. They need the line's bandwidth $\Delta\nu$. For a narrow line, the integral in [(Detection 7)](#eq-bandwidth) gives $\Delta\nu = \gamma$, the *angular* width.
# So our 25 kHz line has $\Delta\nu = 2\pi\times25$ kHz, or 157,000 modes for each second of the run. A factor of 2 is there because the line has two sidebands. The factor of $\pi$ is there because its wings carry
# much of its light, so that each sideband acts as a flat band $\pi$ times as wide as the line.


# %% tags=["hide-input"]
def spoken(seconds):
    units = {"years": 31_557_600, "days": 86_400, "hours": 3600, "min": 60}
    unit = next((name for name, size in units.items() if seconds >= 2 * size), "s")
    return f"{number(seconds / units.get(unit, 1), 2)} {unit}"


alone = search.replace(signal=ns.Sum(line=line))
per_second = detected * line.variance
from_floor = detected * float(floor.spectrum(line.frequency))
squeezed_phase = search.efficiency / 10 + 1 - search.efficiency
ordinary_dark_rate = 100  # per second, as in exercise 1
ordinary = search.replace(background=ordinary_dark_rate / width)
# Each case has its experiment, its readout, and its noise in photons per mode.
cases = {
    "Counting, no background": (alone.replace(background=0), "counting", 0),
    "Counting, dark counts only": (alone, "counting", search.background),
    "Counting, dark counts and floor": (
        search,
        "counting",
        search.background + from_floor,
    ),
    "Homodyne": (search, "homodyne", 1 / 8),
    "Homodyne, 10 dB of squeezing": (
        search.replace(squeezing=10),
        "homodyne",
        squeezed_phase**2 / 8,
    ),
    "Counting, floor and an ordinary detector": (
        ordinary,
        "counting",
        ordinary.background + from_floor,
    ),
}
z = 5 - special.ndtri(0.05)
times = [time_to_detect(e, readout) for e, readout, _ in cases.values()]
rules = [
    z**2 * b * line.damping / per_second**2 if b else -np.log(0.05) / per_second
    for *_, b in cases.values()
]
book.table(
    ["Readout", "Time to detect", "By the rule"],
    [
        [name, spoken(time), spoken(rule)]
        for name, time, rule in zip(cases, times, rules, strict=True)
    ],
)

# %% tags=["remove-input"]
names = ("line.variance", "floor.variance")
information = ns.fisher.counting_bound(search, names)
relative = information * np.outer(*[[line.variance, floor.variance]] * 2)
known, free = relative[0, 0] ** -0.5, np.linalg.inv(relative)[0, 0] ** 0.5
clicks_an_hour = search.background * width * 3600
say(
    f"""
    The line sends one photon every {spoken(1 / per_second)}. In that time its bandwidth also collects {number(from_floor * line.damping / per_second, 2)} photons
    from the floor, and {number(search.background * line.damping / per_second, 2)} dark counts. Counting needs {spoken(times[2])}, where even
    squeezed homodyne detection needs {spoken(times[4])}. Without the floor, counting would be {number(times[2] / times[1], 2)} times as fast.
    The rule is too hopeful for the second and third rows. It takes the count as normal, and the line as a small part of it. With so few background counts, neither holds.
    """,
    f"""
    **That lead rests on a very dark detector.** On a band as wide as the line, our $b$ means {number(clicks_an_hour, 1)} dark clicks an hour. The last row is for a detector that clicks
    {ordinary_dark_rate} times a second on that band. It needs {spoken(times[5])}, which is only {number(times[4] / times[5], 2)} times as fast as squeezed homodyne detection.
    """,
    """
    **It also rests on an ideal spectrometer**, which counts every mode on both sides of the carrier, and sees none of the carrier itself.
    [How much of a spectrometer do you need?](#chapters/spectrometer) repeats this search with a real filter.
    """,
    f"""
    All these times take the floor's level as known. An hour of counting then measures the line's variance to {percent(known, 3)}. If the level
    must come from the same data, that error is only {number(free / known, 5)} times as large, because the many modes far from the line
    measure the floor. A single filter sees none of those modes, and must spend part of its time tuned away from the line.
    """,
)

# %% [markdown]
# ## Exercises
#
# **1.** A filter passes a band 25 kHz wide, on one side of the carrier, to a detector that clicks 100 times a second in the dark. What is
# $b$? What is the largest advantage that this counter can have over homodyne detection without squeezing, for a weak signal in that band?
#
# <details>
# <summary>Solution</summary>
#
# In a time $T$ the band holds $25\,000\,T$ modes and $100\,T$ dark counts, so $b = 0.004$.
#
# The filter passes only one sideband of each pair, which holds $x_m/2$ photons from the signal and $b$ dark counts. Its information is at most $(x_m/2)^2/b$. Homodyne detection
# uses both sidebands, and has $(2x_m)^2$. The ratio is $1/(16b)\approx16$, however weak the signal. A second filter and detector for the other sideband would double it, to the $1/(8b)$ of an ideal spectrometer.
#
# </details>
#
# **2.** Now let the signal be flat and 10 MHz wide. The counter has only that one filter, and homodyne detection records the whole signal. Which wins?
#
# <details>
# <summary>Solution</summary>
#
# Information adds over modes. Homodyne detection now uses a band 400 times as wide as the filter's, and gains that factor. So it
# wins, by $400\times16b\approx26$. The "counting" row of a plan counts every mode, and so flatters a counter whose filter is narrower than the signal.
#
# </details>
#
# **3.** Can 10 dB of squeezing let homodyne detection catch up with a perfect counter that has the squeezer off, in measuring the variance of the OU signal? Try it without loss, and with $\eta = 0.9$.
#
# <details>
# <summary>Solution</summary>
#
# Squeezing and loss leave the shot noise at $\sigma_\text{phase} = \eta/10+1-\eta$ of the vacuum's, by [(Squeezing 1)](#eq-lossy-light). For a weak signal, the homodyne information is then proportional to
# $(\eta C/\sigma_\text{phase})^2$, and the counter's to $\eta C$, with the same constant. So homodyne detection catches up near $C = \sigma_\text{phase}^2/\eta$, which is 0.01 without
# loss and 0.04 with it. The full formulas put the ties at 0.012 and 0.057. For a weaker signal, counting wins with no squeezing at all, provided that it has no dark counts.
#
# ```python
# from scipy.optimize import brentq
#
# def lead(snr, efficiency):
#     e = ns.Experiment.from_snr(snr, 1, efficiency=efficiency)
#     return ns.splot.homodyne(e.replace(squeezing=10)) / ns.splot.counting(e) - 1
#
# [brentq(lead, 1e-3, 1, args=(eta,)) for eta in (1, 0.9)]
# ```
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
# <a id="eq-bandwidth"></a>
# $$
# \begin{aligned}
# \sum_{m>0}x_m^2 &= \frac{2\bar N^2}{T\Delta\nu},\\
# \frac1{\Delta\nu} &= \frac1{\theta^2}\int S_X^2\,\frac{d\omega}{2\pi}.
# \end{aligned}
# \tag{Detection 7}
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
# \tag{Detection 8}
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
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}\int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{Theory 4}
# $$
#
# <a id="eq-j-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\mu\nu} &= \tfrac12\operatorname{tr}\big(\Sigma^{-1}\partial_\mu\Sigma\;\Sigma^{-1}\partial_\nu\Sigma\big),\\
# J^\text{Stein}_{\mu\nu} &= \sum_{m,n}\partial_\mu\mathbb E[L_m]\,(E^{-1})_{mn}\,\partial_\nu\mathbb E[L_n],\\
# J^\text{EC}_{\mu\nu} &= \sum_{j,k}\frac{(\partial_\mu\Gamma_Q)_{jk}\,(\partial_\nu\Gamma_Q)_{jk}}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \end{aligned}
# \tag{Theory 15}
# $$
#
# ### References
#
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).
# - <a id="cite-vermeulen2024"></a>Vermeulen et al. (2025). *Photon-counting interferometry to detect geontropic space-time fluctuations with GQuEST*. Phys. Rev. X **15**, 011034. [arXiv:2404.07524](https://arxiv.org/abs/2404.07524).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/signals",
    "chapters/squeezing",
    "chapters/signals/the-price-of-unknown-parameters",
    "chapters/spectrometer",
    "chapters/detection",
    "docs/commands",
)
