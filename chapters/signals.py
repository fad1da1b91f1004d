# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 570ac5270bb8
#       format: 1
#       notes: ace941dc00ba
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other signals and parameters
#
# The formulas of [the paper](#cite-sui_tsang) hold for any stationary Gaussian signal and any number of parameters. It
# evaluates them for the variance of the OU signal alone, and leaves the rest to future work. But a real signal oscillates, its shape is not quite known, and
# it sits on top of other noise. This chapter takes those three steps in turn. The formulas for the information are the
# paper's, and their long-time limits go back to [Ng et al. (2016)](#cite-ng2016). The special cases and the numbers are ours.

# %% tags=["parameters"]
snrs = [0.3, 100]  # signal-to-noise ratios C; the two extremes are used
durations = [1, 3, 10, 100, 1e4]  # ring-down times to simulate, besides 0.3
frequency = 1000  # the mirror's resonance over its damping, from 10 to 100,000
dt = 0.05  # time between samples; the mirror takes 40 samples a period instead
trials = 1000  # simulated experiments at each point; fewer with unknown parameters
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, frequency, dt, trials, seed = book.check(
    "signals",
    snrs=snrs,
    durations=durations,
    frequency=frequency,
    dt=dt,
    trials=trials,
    seed=seed,
)
snrs = sorted({snrs[0], snrs[-1]})
LONG = {"homodyne": ns.splot.homodyne, "counting": ns.splot.counting}
MOST_SAMPLES = 1e12  # in a simulation with unknown parameters


def simulate(e, readout, trials=trials, **options):
    return ns.monte_carlo(e, readout, trials, seed, spectrum="expected", **options)


def draw(panel, index, name, runs, convert, **style):
    """Plot convert(x, mean-square error) for the runs {x: run}, with 95% intervals."""
    if not runs:
        return
    resamples = ns.Bootstrap(runs.values(), 1000, seed=seed)
    values = [convert(x, run.mse) for x, run in runs.items()]
    intervals = [
        convert(x, np.array(resamples.interval(run, "mse")))
        for x, run in runs.items()
    ]
    style |= {"linestyle": "", "label": f"_simulated, {name}"}
    style = book.colour(index, points=True) | style
    book.points(panel, list(runs), values, np.sort(intervals), **style)


def on_the_bounds(runs):
    """A verdict on runs that are long enough for the long-time bound to apply."""
    if not runs:
        return "These cases are too long to simulate."
    # The cube root of a mean square is nearly Gaussian, even with few trials.
    gap = max(
        abs(r.efficiency ** (-1 / 3) - 1) * (4.5 * r.estimates.size) ** 0.5
        for r in runs
    )
    chance = "as chance allows" if gap < 4 else "**more than chance allows**"
    return f"The simulated errors are within {gap:.1f} standard errors of the bounds, {chance}."


# %% [markdown]
# ## A mirror on a spring
#
# A mirror that is kicked by thermal noise has the spectrum
#
# <a id="eq-oscillator"></a>
# $$
# S_X(\omega) = \frac{2\theta\gamma\,\omega_\text{res}^2}{(\omega_\text{res}^2-\omega^2)^2+\gamma^2\omega^2},
# \tag{1}
# $$
#
# with resonance $\omega_\text{res}$ and damping $\gamma$. This is a peak, or *line*, at $\omega_\text{res}$, whose full width at half its height is $\gamma$. Its variance $\theta$ is proportional to the mirror's temperature, so measuring
# $\theta$ is thermometry. The mirror's energy decays in the *ring-down time* $1/\gamma$, which we take as the unit of time.
#
# To compare different signals, we let $C = 4\mathcal N\max S_X$ for all of them: the peak of the spectrum over the shot noise. For the OU signal that is the paper's $C$.

# %%
mirror = ns.DampedOscillator(variance=1, frequency=frequency, damping=1)
period = 2 * np.pi / frequency


def watch(snr, duration, extra_periods=0.0):
    """Watch the mirror for a whole number of periods near `duration`, plus any extra."""
    periods = max(round(duration / period), 1) + extra_periods
    return ns.Experiment.from_snr(
        snr, periods * period, dt=period / 40, signal=mirror
    )


# %% [markdown]
# If the quality factor $\omega_\text{res}/\gamma$ is high, the mirror swings almost regularly:
#
# $$
# X(t) = X_\text{c}(t)\cos\omega_\text{res}t+X_\text{s}(t)\sin\omega_\text{res}t ,
# $$
#
# where the two amplitudes wander slowly. An amplitude decays at half the rate of the energy, so they are two independent OU signals of rate $\gamma/2$, and each has the same $C$ as the line.
# That tells us what to expect of a very long record, and of a very short one.
#
# - **Many ring-down times.** The information in an OU signal is proportional to its rate times $T$. So two signals at half the rate carry the information of one at the full rate, and the paper's limits
#   [(Theory 4)](#eq-j-hom-long) and [(Theory 6)](#eq-j-count-long) hold with $\gamma T$ for $T$. This needs the part of the line that stands above the shot noise, about $\gamma\sqrt C$ wide, to be narrow too:
#   keep $\sqrt C$ below a third of the quality factor.
# - **Much less than one.** The two amplitudes have no time to change, so we see just two Gaussian numbers. Each has
#   the variance $C\gamma T/4$ in units of the shot noise. Even a Gaussian number that is known exactly adds only $\tfrac12$ to $\theta^2J$, so these two give at most 1: an error as large as $\theta$.
#   To do better, the light must be bright enough to show the small drift of the amplitudes, which takes $\sqrt C\,\gamma T\gtrsim1$.
#
# The figure fills in the times between. It has two curves for counting, which the next section explains. We fit the simulated records with the [debiased likelihood](#chapters/exact_estimation) of
# [Sykulski et al. (2019)](#cite-sykulski2016). It gives each mode its true mean in a finite record, [(Errata 1)](#eq-expected-spectrum), in place of the long-time spectrum.

# %% tags=["hide-input"]
# Each series has its information, the readout to simulate, and its extra periods.
series = {
    "homodyne": (ns.fisher.homodyne, "homodyne", 0),
    "counting, line on a mode": (ns.fisher.counting_bound, "counting", 0),
    "counting, line between two": (ns.fisher.counting_bound, "counting", 0.5),
    "quantum limit": (ns.fisher.quantum_limit, "counting", 0),
}
times = np.geomspace(min(0.1, durations[0]), max(1e4, durations[-1]), 36)
figure, panels = book.panels(2, len(snrs), height=5.8, sharex=True)
shares = {}
settled = []  # the runs that are long enough for the long-time bound to apply
for c, top, bottom in zip(snrs, panels, panels[len(snrs) :], strict=False):
    for i, (name, (information, readout, extra)) in enumerate(series.items()):
        points = [watch(c, t, extra) for t in times]
        x = np.array([e.duration for e in points])
        j = np.array([information(e) for e in points])
        long_time_rate = LONG[readout](points[0]) / x[0]
        shares[c, name] = j / (long_time_rate * x)
        style = book.colour(i)
        if name == "quantum limit":
            style["color"] = "black"
        top.loglog(x, j**-0.5, **style, label=name)
        bottom.semilogx(x, shares[c, name], **style, label=name)
        if name == "quantum limit":
            continue
        runs = {}
        for t in sorted({0.3, *durations}):
            e = watch(c, t, extra)
            # A short record's error is set by rare events, which few trials would miss.
            if trials * min(information(e), 1) >= 30 and e.samples < 1e18:
                runs[e.duration] = simulate(e, readout)
        hollow = {"mfc": "none", "ms": 6.5} if extra else {}
        draw(top, i, name, runs, lambda _, mse: np.sqrt(mse), **hollow)
        settled += [
            r for t, r in runs.items() if r.bound < 0.02 and t**2 > 1e4 * (1 + c)
        ]
    top.set(
        title=f"{top.get_title('left')} $C$ = {number(c, None)}",
        ylabel=r"error / $\theta$",
    )
    bottom.axhline(1, color="0.6", linewidth=0.7)
    bottom.set(xlabel=r"$\gamma T$", ylabel=r"$J\,/\,J_\mathrm{long}$", ylim=(0, 2))
book.legend(figure, columns=2)
book.show(
    figure,
    "ring_down",
    f"""Thermometry of a mirror with a quality factor of {number(frequency, None)}. Above: lines are the Cramér–Rao bounds
    $1/\\sqrt J$, with Stein's bound as the $J$ of counting. Points are the root-mean-square errors of {trials:,} simulated experiments, with 95%
    intervals, and are left out where the trials are too few to tell. Below: each information over its own long-time limit.""",
    alt="The relative error of a mirror's variance, and the information over its long-time limit, against the number of ring-down times.",
)

# %% tags=["remove-input"]
gaps = np.abs(np.array(list(shares.values())) - 1).max(axis=0)
late = times[times > times[gaps > 0.1].max(initial=0)]
weak = watch(snrs[0], 1)
lead = ns.fisher.counting_bound(weak) / ns.fisher.homodyne(weak)
final = ns.splot.counting(weak) / ns.splot.homodyne(weak)
say(
    f"""
    At $C$ = {number(snrs[0], None)}, counting has {number(final)} times the homodyne information in a long record, and at least
    {number(lead)} times after one ring-down time{", so a short record only widens its lead" if lead > final else ""}.
    """
    + (
        rf"Every curve is within 10% of its long-time limit from $\gamma T$ = {number(late[0], 2)} on."
        if late.size
        else "Some curves are still more than 10% from their long-time limits at the end."
    ),
    """
    The Cramér–Rao bound predicts the error only where that error is small. Where the bound is near $\\theta$ or above, the estimate is
    [biased](#chapters/maximum_likelihood), and its error may lie on either side of the curve.
    """
    + (
        f"Take the {len(settled)} points where the record is long and the error small. {on_the_bounds(settled)}"
        if settled
        else ""
    ),
)

# %% [markdown]
# ### Where the line falls
#
# Why two curves for counting? The spectrometer's modes are $2\pi/T$ apart, so until $\gamma T$ reaches $2\pi$ the line is narrower
# than the gap between them. It then matters where the line falls.
#
# Every Fourier mode repeats with the period $T$. So the spectrometer in effect joins the record's end to its beginning, as in
# [How long is long?](#chapters/how_long) If the record holds a whole number of the mirror's periods, the two ends nearly match, and the line falls on one mode. With half a period
# more, the line falls between two modes, and the ends have opposite signs. The joined record now has a jump, and it takes many Fourier modes to draw a jump. So the line's light *leaks* into all the modes nearby.

# %% tags=["hide-input"]
offsets = np.arange(41) / 40
points = [watch(snrs[-1], 2, offset) for offset in offsets]
figure, (left, right) = book.panels(1, 2, height=3.3)
for i, e in ((1, points[0]), (2, points[20])):
    detuning = e.frequencies - frequency
    near = abs(detuning) < 6.2 * 2 * np.pi / e.duration
    photons = 2 * e.flux * ns.mode_spectrum(e, "expected")[near]
    style = book.colour(i, points=True) | {"linestyle": ""}
    left.semilogy(detuning[near], photons, **style, label=list(series)[i][10:])
omega = np.linspace(*left.get_xlim(), 401)
line = 2 * e.flux * mirror.spectrum(frequency + omega)
left.plot(omega, line, color="0.5", linewidth=0.9, label="_long time", zorder=0)
left.set(xlabel=r"$(\omega_m-\omega_\mathrm{res})\,/\,\gamma$", ylabel="mean count")
left.margins(x=0)

limit = np.array([ns.fisher.quantum_limit(e) for e in points])
homodyne = np.array([ns.fisher.homodyne(e) for e in points]) / limit
stein = np.array([ns.fisher.counting_bound(e) for e in points]) / limit
right.plot(offsets, homodyne, **book.colour(0), label="homodyne")
right.plot(offsets, stein, color="0.35", linestyle="--", label="counting (Stein)")
for i, k in ((1, 0), (2, 20), (1, 40)):
    right.plot(
        offsets[k], stein[k], **book.colour(i, points=True), ms=6, clip_on=False
    )
right.set(xlabel="periods beyond a whole number", ylabel="$J$ / quantum limit")
right.set(xlim=(0, 1), ylim=(0, 1.05))
book.legend(figure)
book.show(
    figure,
    "line_and_modes",
    rf"""Two ring-down times at $C$ = {number(snrs[-1], None)}. (a) The photons in the modes near the line. The grey curve is
    the long-time value, $2\mathcal NS_X$. (b) The informations, as the record grows by one period of the mirror.""",
    alt="Left: a line between two modes leaks photons into all its neighbours. Right: the counting bound against the position of the line.",
)

# %% tags=["remove-input"]
between = [
    simulate(e, "counting", min(6 * trials, 100_000))
    for e in points[:21:20]
    if trials * min(limit[0], 1) >= 100
]
if between:
    low, high = ns.Bootstrap(between, 1000, seed=seed).error_ratio(*between[::-1])
say(
    f"""
    With the line on a mode, Stein's bound is {percent(stein[0])} of the quantum limit. With the line between two modes it is {percent(stein[20])},
    {"below" if stein[20] < homodyne[20] else "still above"} the {percent(homodyne[20])} of homodyne detection.
    """
    + (
        f"""Stein's is only a lower bound on the information, {"but the simulated estimates suffer too" if low > 1 else "and the simulated estimates show no clear loss"}:
        half a period more multiplies their mean-square error by {number(low)} to {number(high)} (a 95% interval)."""
        if between
        else ""
    )
)

# %% [markdown]
# The leak moves photons but loses none, so why does it cost information? A variance is measured well only from many *independent* samples. The
# modes on either side of a strong line, its *wings*, hold photons from the mirror's random kicks, and each of those modes is a
# fresh sample. The leaked light is different. In every mode it is set by the same random number, the size of the jump, so it makes all the modes brighter
# or dimmer together. A counter cannot tell that from a change in $\theta$. A homodyne detector records amplitudes with their signs, and so can find the
# jump and subtract it. The same effect lets [homodyne detection win](#chapters/exact_counting) for a strong OU signal.
#
# For a mirror we can keep the jump small: **in a short record of a strong line, count for a whole number of periods**. For $C\le1$ the wings hold too few photons for this to matter.
# Nor does it help beyond ten ring-down times: by then the mirror has forgotten its phase, and the ends fail to match whenever we stop.
#
# ## The price of unknown parameters
#
# So far we knew everything but $\theta$. Suppose that the resonance or the damping must come from the same data. A change in one of them may then pass for a change in $\theta$.
# The information becomes the matrix [(Theory 15)](#eq-j-matrix), and the bound on the mean-square error of $\theta$ rises from $1/J_{\theta\theta}$ to $(J^{-1})_{\theta\theta}$. We call
# the ratio of the two the *price* of not knowing the other parameters. In a long record, it is the factor by which we must wait longer.


# %%
def price(information):
    """For an information matrix whose first parameter is the variance."""
    bound_if_known = 1 / information[0, 0]
    bound_if_unknown = np.linalg.inv(information)[0, 0]
    return bound_if_unknown / bound_if_known


def information_matrices(e):
    names = ("variance", "frequency", "damping")
    return {
        "homodyne": ns.fisher.homodyne(e, wrt=names),
        "counting": ns.fisher.counting_bound(e, wrt=names),
    }


# %% tags=["remove-input"]
homodyne_rate = ns.splot.homodyne(weak) / weak.duration
short = watch(snrs[0], 10)
enough = watch(snrs[0], float(f"{max(100 / homodyne_rate, 100):.1g}"))
rows = []
for e in (short, enough):
    for name, j in information_matrices(e).items():
        kept = ([0, 1], [0, 2], [0, 1, 2])
        prices = [price(j[np.ix_(k, k)]) for k in kept]
        rows.append([number(e.duration, 2), name, percent(j[0, 0] ** -0.5), *prices])
say(
    f"""
    Here are the prices at $C$ = {number(snrs[0], None)}, for a short record and a long one. The third column is the bound on the error of
    $\\theta$ when all else is known. For counting we use Stein's bound.
    """
)
book.table(
    [
        r"$\gamma T$",
        "Readout",
        "Error",
        r"Price of $\omega_\text{res}$",
        r"Price of $\gamma$",
        "Of both",
    ],
    rows,
)
short_photons = short.flux * short.duration
long_photons = enough.flux * enough.duration
say(
    f"The short record holds {number(short_photons, 2)} photons on average. "
    + (
        """That is too few to give a variance, let alone a resonance and a damping. Information adds over independent records, so read
        its prices as those of many such records, analysed together. """
        if short_photons < 10
        else ""
    )
    + f"The long record holds {number(long_photons, 2)} photons, and is enough by itself."
)

# %% [markdown]
# The resonance comes almost free. Moving the line raises the spectrum on one side and lowers it on the other, which looks nothing like a change
# of $\theta$. The damping can cost more, and how much depends on the strength of the line.

# %% tags=["hide-input"]
strengths = np.geomspace(min(1e-2, snrs[0]), max(1e3, snrs[-1]), 36)
few = max(trials // 10, 10)
figure, (left, right) = book.panels(1, 2, height=3.4)
angle = np.linspace(0, 2 * np.pi, 121)
pair = ("variance", "damping")
prices = {}
fitted = []
for i, (readout, f) in enumerate(LONG.items()):
    prices[readout] = [price(f(watch(c, 1), pair)) for c in strengths]
    right.loglog(strengths, prices[readout], **book.colour(i), label=readout)
    tried = [c * 1.4**i for c in snrs]  # side by side
    # Long enough to measure the variance to 3%, were the rest known.
    points = {c: watch(c, max(1e3 / f(watch(c, 1)), 100 * c**0.5)) for c in tried}
    points = {c: e for c, e in points.items() if e.samples < MOST_SAMPLES}
    runs = {
        c: simulate(e, readout, few, unknown="damping") for c, e in points.items()
    }
    known = {c: f(e) for c, e in points.items()}
    draw(right, i, readout, runs, lambda c, mse, known=known: mse * known[c])
    fitted += runs.values()

    covariance = np.linalg.inv(f(watch(snrs[0], 1e4), pair))
    ellipse = np.linalg.cholesky(covariance) @ [np.cos(angle), np.sin(angle)]
    left.plot(*ellipse, **book.colour(i), label=readout)
left.plot(0, 0, "k+")
left.set(xlabel=r"relative error in $\theta$", ylabel=r"relative error in $\gamma$")
right.axhline(1, color="0.6", linewidth=0.7)
right.set(xlabel="$C$", ylabel="price")
book.legend(figure)
book.show(
    figure,
    "ellipses",
    rf"""Long records, with the damping unknown. (a) Error ellipses at $C$ = {number(snrs[0], None)}, after 10,000
    ring-down times. Each ellipse reaches out to one standard deviation along either axis. A tilt means that the two errors go together, and so that there is a price. (b) The price of the damping. Points are
    $J_{{\theta\theta}}$ times the mean-square error of {few:,} simulated fits of both parameters, with 95% intervals.""",
    alt="Left: error ellipses in the plane of variance and damping. Right: the price of unknown parameters against the signal-to-noise ratio.",
)

# %% tags=["remove-input"]
say(
    f"""
    At $C$ = {number(strengths[0], None)} the price is {number(prices["homodyne"][0])} for homodyne detection and
    {number(prices["counting"][0])} for counting. At $C$ = {number(strengths[-1], None)} it is {number(prices["homodyne"][-1])}
    and {number(prices["counting"][-1])}. {on_the_bounds(fitted)}
    """
)

# %% [markdown]
# The two ends of the curves have simple explanations.
#
# - **A weak line.** The total number of photons measures the area under the line, and the area is $\theta$ whatever the damping. So a counter pays nothing.
#   A homodyne detector gets its information from the *square* of the spectrum, by [(Theory 4)](#eq-j-hom-long), and so mostly from the peak. The peak's
#   height goes as $\theta/\gamma$, so a larger $\theta$ with a larger $\gamma$ looks much the same.
# - **A strong line.** Every mode that stands above the shot noise is now measured well, and gives the same information however bright it is. Most such modes are in the wings, where the spectrum goes as
#   $\theta\gamma$. So both readouts measure that product well, and a larger $\theta$ with a *smaller* $\gamma$ looks much the same.
#
# The homodyne ellipse therefore tilts one way for a weak line, and the other way for a strong one. At some strength between, it has no tilt, and the price dips to 1.
#
# ## A weak line on a background
#
# Independent signals add, and so do their spectra. Let us put a weak line on a broad hump at the same frequency, five times as
# wide, and ask for the line's variance. In the library, two signals make a `Sum`. We name its parts, and can then refer to a parameter as `"line.variance"`.
# The last function below finds the time needed to measure that parameter.

# %%
line_snr = min(snrs[0], 0.03)
centre = 20  # the angular frequency of both peaks


def peak(snr, damping):
    """An oscillator whose C is `snr` when the flux is 1."""
    shape = ns.DampedOscillator(variance=1, frequency=centre, damping=damping)
    return shape.replace(variance=snr / (4 * shape.spectrum(centre)))


def line_on_hump(hump_snr, duration=1e3):
    signal = ns.Sum(line=peak(line_snr, damping=1), hump=peak(hump_snr, damping=5))
    step = min(dt, 0.02)  # at least 15 samples a period
    return ns.Experiment(signal, flux=1, duration=duration, dt=step)


def time_needed(hump_snr, readout, unknown=()):
    """The time to measure the line's variance to a tenth, by the long-time limits."""
    e = line_on_hump(hump_snr)
    long_time = ns.splot.homodyne if readout == "homodyne" else ns.splot.counting
    information = long_time(e, wrt=("line.variance", *unknown))
    squared_error = np.linalg.inv(information)[0, 0]  # which falls as 1 / duration
    wanted_error = 0.1 * e.signal.parameters["line.variance"]
    return e.duration * squared_error / wanted_error**2


# %% [markdown]
# Counting's lead came from a detector that stays dark unless the signal is there. Now the hump's photons reach it too. Let
# $x = 2\mathcal NS_X$ be the mean count at some frequency, from line and hump together. By [(Theory 16)](#eq-j-long-matrix), counting gets more information from that frequency than homodyne detection does, by the factor
#
# <a id="eq-lead-on-background"></a>
# $$
# \frac{x/(1+x)}{[2x/(1+2x)]^2} = 1+\frac1{4x(1+x)} .
# \tag{2}
# $$
#
# **Counting's lead is set by all the light at the line's frequency, not by the line's own.** The factor is always above 1, so in a long record a perfect counter is never
# behind. But a hump as high as the shot noise has $x = \tfrac12$, and brings the factor down to $\tfrac43$, however weak the line.

# %% tags=["hide-input"]
heights = np.geomspace(1e-3, 30, 19)
some = max(trials // 5, 10)
figure, (left, right) = book.panels(1, 2, height=3.5, width_ratios=(2, 3))
omega = np.linspace(8, 32, 241)
example = line_on_hump(line_snr).signal
left.fill_between(
    omega, 4 * example.parts["hump"].spectrum(omega), color="0.85", lw=0
)
left.plot(
    omega, 4 * example.spectrum(omega), "k", linewidth=1, label="_line and hump"
)
left.set(xlabel=r"$\omega\,/\,\gamma$", ylabel=r"$4\mathcal{N}S_X$")
left.set(xlim=(8, 32), ylim=(0, None))
waits = {}
fitted = []
for i, readout in enumerate(LONG):
    for state, unknown in (("known", ()), ("unknown", ("hump.variance",))):
        name = f"{readout}, hump {state}"
        waits[name] = np.array([time_needed(h, readout, unknown) for h in heights])
        style = book.colour(i) | {"linestyle": "--" if unknown else "-"}
        right.loglog(heights, waits[name], **style, label=name)
        points = {
            h: line_on_hump(
                h, max(4 * time_needed(h, readout, unknown), 1e4, 4e4 / h**2)
            )
            for h in (0.01, 0.3, 10)
        }
        options = {"wrt": "line.variance", "unknown": unknown}
        runs = {
            h: simulate(e, readout, some, **options)
            for h, e in points.items()
            if e.samples < MOST_SAMPLES
        }
        scale = {
            h: e.duration / (0.1 * e.signal.parameters["line.variance"]) ** 2
            for h, e in points.items()
        }
        hollow = {"mfc": "white"} if unknown else {}
        draw(
            right, i, name, runs, lambda h, mse, scale=scale: mse * scale[h], **hollow
        )
        fitted += runs.values()
right.set(xlabel="the hump's $C$", ylabel=r"$\gamma T$ for a 10% error")
book.legend(figure, columns=2)
book.show(
    figure,
    "line_on_background",
    f"""(a) A line with $C$ = {number(line_snr, None)} on a hump (grey) of the same height, in units of the shot noise. (b) The time needed to measure the line's
    variance to a tenth, when the hump's variance is known and when it is fitted too. For each point we simulate
    {some:,} longer experiments, and scale their mean-square error as $1/T$. Bars are 95% intervals.""",
    alt="Left: a narrow line on a broad hump. Right: the time needed by each readout against the height of the hump.",
)

# %% tags=["remove-input"]
leads = [time_needed(h, "homodyne") / time_needed(h, "counting") for h in (1e-3, 1)]
costs = {r: waits[f"{r}, hump unknown"] / waits[f"{r}, hump known"] for r in LONG}
say(
    f"""
    On the faintest hump, counting is {number(leads[0])} times as fast as homodyne detection. On a hump as high as the
    shot noise, the factor is {number(leads[1])}. Not knowing the hump's variance has a price of
    {number(costs["homodyne"].min(), 2)} to {number(costs["homodyne"].max(), 2)} for homodyne detection, and
    {number(costs["counting"].min(), 2)} to {number(costs["counting"].max(), 2)} for counting. {on_the_bounds(fitted)}
    """
)

# %% [markdown]
# That price is modest because the two shapes differ. Away from the line we see the hump alone, and that tells us how much of the peak belongs to it. If the hump were
# as narrow as the line, no readout could tell them apart.
#
# ## A signal of your own
#
# The records above have up to billions of samples. The library can handle them because the covariance of an OU signal, an oscillator or a sum of them is
# a sum of exponentials, and so has [a simple form in Fourier modes](#docs/methods/one-matrix).
#
# For any other signal, write down its covariance or its spectrum as a Python function. The library finds the other of the two, and checks your
# normalisation. For a finite time it must then build the whole covariance matrix, so the record can have [at most 5,000 samples](#docs/limits).


# %%
def bell(lag, variance, width):
    return variance * np.exp(-((lag / width) ** 2) / 2)


mine = ns.CustomSignal(covariance=bell, variance=1, width=1)
e = ns.Experiment.from_snr(snrs[0], duration=20, dt=max(dt, 0.1), signal=mine)
finite_lead = ns.fisher.counting_bound(e) / ns.fisher.homodyne(e)
long_time_lead = ns.splot.counting(e) / ns.splot.homodyne(e)

# %% tags=["remove-input"]
say(
    f"""
    At $C$ = {number(snrs[0], None)}, counting has at least {number(finite_lead)} times the homodyne information about this signal at
    $T$ = {number(e.duration, None)}, and {number(long_time_lead)} times in a long record. For the mirror, the long-time figure was {number(final)}.
    """
)

# %% [markdown]
# ## Exercises
#
# **1.** Test the picture of the mirror as two OU signals, at one ring-down time. For which readouts should it hold?
#
# <details>
# <summary>Solution</summary>
#
# The homodyne information and the quantum limit depend only on the eigenvalues of $\Gamma$. The mirror has the eigenvalues of one amplitude, each twice. So both should be twice those of an OU
# signal that is watched for $\gamma T/2$ decay times, and both of these ratios are indeed close to 2:
#
# ```python
# e = watch(100, duration=1)
# ou = ns.Experiment.from_snr(100, e.duration / 2, dt=1e-4)
# [f(e) / f(ou) for f in (ns.fisher.homodyne, ns.fisher.quantum_limit)]
# ```
#
# Counting also depends on how the eigenmodes overlap with the spectrometer's modes, and so on where the line falls. The picture leaves that out.
#
# </details>
#
# **2.** Find the long-time price of an unknown decay rate $r$, for counting the OU signal
# $S_X = 2\theta r/(r^2+\omega^2)$. The mirror's damping has the same price.
#
# <details>
# <summary>Solution</summary>
#
# Work at $\theta = r = 1$, and write $g = 1/(1+\omega^2)$. The derivative of $\ln S_X$ is $1$ with respect to $\theta$, and $1-2g$ with respect to $r$.
# By [(Theory 16)](#eq-j-long-matrix), each entry of $J$ is the integral of a product of two of these, with the weight
# $x/(1+x)\propto1/(\omega^2+\kappa^2)$, where now $\kappa^2 = 1+C/2$. So $J_{\theta r}/J_{\theta\theta}$ is the weighted mean of $1-2g$, and $J_{rr}/J_{\theta\theta}$ is that of $(1-2g)^2$.
# By partial fractions, $g$ has the weighted mean $1/(\kappa+1)$, and $g^2$ has $(\kappa+2)/[2(\kappa+1)^2]$. So
#
# $$
# \frac{J_{\theta r}}{J_{\theta\theta}} = \frac{\kappa-1}{\kappa+1}, \qquad
# \frac{J_{rr}}{J_{\theta\theta}} = \frac{\kappa^2+1}{(\kappa+1)^2},
# $$
#
# and the price $1/[1-J_{\theta r}^2/(J_{\theta\theta}J_{rr})]$ is $(\kappa+1/\kappa)/2$. That is 1 for a weak signal, and $\sqrt{C/8}$ for a strong one. At $C = 6$ it is 1.25:
#
# ```python
# price(ns.splot.counting(ns.Experiment.from_snr(6, 100), ("variance", "rate")))
# ```
#
# </details>
#
# **3.** Define the OU signal through its spectrum, and compare its information with the built-in one.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# def lorentzian(omega, variance, rate):
#     return 2 * variance * rate / (omega**2 + rate**2)
#
#
# paper = ns.Experiment.from_snr(1, duration=5, dt=0.05)
# mine = ns.CustomSignal(spectrum=lorentzian, variance=1, rate=1)
# ns.fisher.homodyne(paper.replace(signal=mine)) / ns.fisher.homodyne(paper)
# ```
#
# The ratio is 1. Leave out the factor 2, and the library refuses the signal: the spectrum no longer integrates to the
# variance.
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
# <a id="eq-expected-spectrum"></a>
# $$
# \mathbb E|\tilde X_m|^2 = \sum_{|k|<M}\Big(1-\frac{|k|}M\Big)\,c(k\delta t)\,e^{i\omega_mk\delta t}\,\delta t ,
# \tag{Errata 1}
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
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}\int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{Theory 6}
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
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\Big(\frac{2x}{1+2x}\Big)^2\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\frac x{1+x}\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega ,
# \end{aligned}
# \tag{Theory 16}
# $$
#
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**, 042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.
# - <a id="cite-sykulski2016"></a>Sykulski, Olhede, Guillaumin, Lilly and Early (2019). *The debiased Whittle likelihood*. Biometrika **106**, 251. [arXiv:1605.06718](https://arxiv.org/abs/1605.06718).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/exact_estimation",
    "chapters/maximum_likelihood",
    "chapters/how_long",
    "chapters/exact_counting",
    "docs/methods/one-matrix",
    "docs/limits",
)
