# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 73858b304086
#       format: 1
#       notes: 51a0661d5934
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other signals and parameters
#
# The formulas of [the paper](#cite-sui_tsang) hold for any stationary Gaussian signal, but it
# evaluates them only for the variance of the Ornstein–Uhlenbeck (OU) signal. A real signal
# oscillates, its shape is not quite known, and it lies on top of other noise. Does counting still
# measure its variance faster than homodyne detection does?
#
# Our example is the thermal motion of a mirror on a spring, whose spectrum is a peak, or *line*. To
# compare signals, we define the signal-to-noise ratio as $C = 4\mathcal N\max S_X$, which is the
# height of the spectrum's peak divided by the shot noise. For the OU signal that is the paper's
# $C$. The first figure scans the book's own range of $C$, and the later ones use `snrs`.

# %% tags=["parameters"]
snrs = [0.3, 100]  # signal-to-noise ratios C; the two extremes are used
durations = [1, 3, 10, 100, 1e4]  # ring-down times to simulate, besides 0.3
frequency = 1000  # an oscillator's angular frequency; for the mirror, 10 to 100,000
dt = 0.05  # time between samples; the mirror takes 40 samples a period instead
trials = 1000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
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

# %% tags=["hide-input"]
# The experiments of this chapter. The mirror's damping is 1, which sets the unit of time.
mirror = ns.DampedOscillator(variance=1, frequency=frequency, damping=1)
SAMPLES_PER_PERIOD = 40


def watch(mirror, snr, duration, extra_periods=0):
    """Watch the mirror for a whole number of periods near `duration`, plus any extra."""
    period = 2 * np.pi / mirror.frequency
    periods = max(round(duration / period), 1) + extra_periods
    step = period / SAMPLES_PER_PERIOD
    return ns.Experiment.from_snr(snr, periods * period, step, signal=mirror)


def peak(snr, frequency, damping):
    """An oscillator whose C is `snr` when the photon flux is 1."""
    oscillator = ns.DampedOscillator(1, frequency, damping)
    return oscillator.replace(variance=snr / (4 * oscillator.spectrum_maximum()))


def long_look(signal, frequency):
    """A long record with a photon flux of 1. Its length cancels from every ratio."""
    step = 2 * np.pi / frequency / SAMPLES_PER_PERIOD
    return ns.Experiment(signal, flux=1, duration=1000, dt=step)


def lead(e, *unknown):
    """How many times as fast counting measures the first of the unknown parameters."""
    # A Cramér–Rao bound is an entry of the inverse of the matrix (2.16) or (2.38).
    homodyne_bound = np.linalg.inv(ns.splot.homodyne(e, unknown))[0, 0]
    counting_bound = np.linalg.inv(ns.splot.counting(e, unknown))[0, 0]
    return homodyne_bound / counting_bound


# %% tags=["hide-input"]
# The lead of counting in a long record, in three cases.
hump = peak(1, frequency, damping=5)  # as high as the shot noise

rows = []
for snr in np.geomspace(1e-2, 1e3, 16):
    line = peak(snr, frequency, damping=1)
    alone = long_look(line, frequency)
    on_hump = long_look(ns.Sum(line=line, hump=hump), frequency)
    row = {"snr": snr}
    row["all_else_known"] = lead(alone, "variance")
    row["damping_unknown"] = lead(alone, "variance", "damping")
    row["on_background"] = lead(on_hump, "line.variance")
    rows.append(row)

leads = book.publish("signals_leads", rows, frequency=frequency)

# %% tags=["remove-input"]
# Say the answer.
weakest = leads[0]
say(
    f"""
    **For a weak line counting keeps its lead, unless other noise lies under the line.** Take a long
    record at $C$ = {number(weakest.snr, 1)}. An ideal counter then measures the line's variance
    **{number(weakest.all_else_known)} times** as fast as homodyne detection does, or
    **{number(weakest.damping_unknown)} times** as fast if the line's damping must be measured too.
    But if the line lies on a background spectrum as high as the shot noise, the counter is only
    **{number(weakest.on_background)} times** as fast.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw the three leads.
figure, (panel,) = book.panels(1, 1, height=3.3)
for values, label, dashes in (
    (leads.all_else_known, "all else known", "-"),
    (leads.damping_unknown, "damping unknown", "--"),
    (leads.on_background, "on a background", ":"),
):
    style = book.colour("counting") | {"linestyle": dashes, "label": label}
    panel.loglog(leads.snr, values, **style)
panel.axhline(1, color="0.6", linewidth=0.7)
panel.set(xlabel="the line's $C$", ylabel="counting / homodyne")
panel.minorticks_off()

strongest = leads[-1]
caption = f"""The *lead* of an ideal counter, which is how many times as fast as homodyne detection
it measures the line's variance to a given precision, in a long record. At
$C$ = {number(strongest.snr)} the lead is {number(strongest.all_else_known)} if all else is known,
and {number(strongest.damping_unknown)} if the damping is unknown."""
alt = """The lead of counting against the strength of a line. It is large for a weak line, unless
the line lies on a background."""
book.legend(figure)
book.show(figure, "line_lead", caption, alt)

# %% [markdown]
# So what matters most is whether the counter would be dark without the line. The rest of this
# chapter explains the three curves, and asks what changes in a short record. It is all about
# *measuring* a variance; [detecting a signal](#chapters/detection) is another question. The general
# formulas are the paper's, and their long-time limits go back to [Ng et al. (2016)](#cite-ng2016).
# The special cases and the numbers are ours.
#
# ## A mirror on a spring
#
# A mirror that is kicked by thermal noise has the spectrum
#
# <a id="eq-oscillator"></a>
# $$
# S_X(\omega) = \frac{2\theta\gamma\,\omega_\text{res}^2}
# {(\omega_\text{res}^2-\omega^2)^2+\gamma^2\omega^2},
# \tag{Signals 1}
# $$
#
# where $\omega_\text{res}$ is its resonance frequency and $\gamma$ is its damping. The library
# calls this signal `DampedOscillator`. The line's full width at half its height is $\gamma$. The
# variance $\theta$ is proportional to the mirror's temperature, so to measure $\theta$ is to use
# the mirror as a thermometer. The mirror's energy decays in the *ring-down time* $1/\gamma$, which
# we take as the unit of time.
#
# If the *quality factor* $\omega_\text{res}/\gamma$ is high, the mirror swings almost regularly:
#
# $$
# X(t) = X_\text{c}(t)\cos\omega_\text{res}t+X_\text{s}(t)\sin\omega_\text{res}t ,
# $$
#
# where the two amplitudes $X_\text{c}$ and $X_\text{s}$ wander slowly. They are two independent OU
# signals, each with the same $C$ as the line. Their decay rate is $\gamma/2$, because an amplitude
# decays half as fast as the energy. This picture gives the information $J$ about $\theta$ in a very
# long record, and in a very short one.
#
# - **After many ring-down times**, the information in an OU signal is proportional to its decay
#   rate times $T$. So two signals with the rate $\gamma/2$ carry as much as one with the rate
#   $\gamma$. The paper's long-time limits [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long)
#   therefore hold, with $\gamma T$ in place of $T$. There is one condition. A strong line stands
#   above the shot noise over a width of about $\gamma\sqrt C$, and this width must be small beside
#   $\omega_\text{res}$. So $\sqrt C$ must be below about a third of the quality factor.
# - **In much less than one ring-down time**, the amplitudes have no time to change, so we see just
#   two Gaussian numbers. Even if we knew such a number exactly, it would add only $\tfrac12$ to
#   $\theta^2J$. So the two give at most $\theta^2J = 1$, which means an error as large as $\theta$.
#   To do better, the light must be bright enough to show the small drift of the amplitudes. That
#   takes $\sqrt C\,\gamma T\gtrsim1$.
#
# For the times between these extremes we compute the information of the finite record. We also
# simulate such records, and fit them with the [debiased likelihood](#chapters/exact_estimation) of
# [Sykulski et al. (2019)](#cite-sykulski2016).

# %% tags=["hide-input"]
# The information of each readout against time, and its long-time limit.
FINITE = {"homodyne": ns.fisher.homodyne, "counting": ns.fisher.counting_bound}
LONG_TIME = {"homodyne": ns.splot.homodyne, "counting": ns.splot.counting}
times = np.geomspace(min(0.1, durations[0]), max(1e4, durations[-1]), 31)

rows = []
for snr in snrs:
    # Two times may round to the same number of periods, and one of them is enough.
    records = list(dict.fromkeys(watch(mirror, snr, time) for time in times))
    for readout, information in FINITE.items():
        per_time = LONG_TIME[readout](records[0]) / records[0].duration
        for e in records:
            row = {"snr": snr, "duration": e.duration, "dt": e.dt, "readout": readout}
            row["information"] = information(e)  # Eq. (2.4), or Stein's bound (2.19)
            row["information_long"] = per_time * e.duration  # Eq. (2.16) or (2.38)
            rows.append(row)

curves = book.publish("signals_curves", rows, frequency=frequency)

# %% tags=["hide-input"]
# Simulate each readout, and estimate the variance in every trial.
FEWEST_EVENTS = 30
MOST_SAMPLES = 1e18  # that the simulation can number
times = sorted({0.3, *durations})

rows = []
for snr in snrs:
    records = list(dict.fromkeys(watch(mirror, snr, time) for time in times))
    for readout, information in FINITE.items():
        for e in records:
            row = {"snr": snr, "duration": e.duration, "dt": e.dt, "readout": readout}
            row["information"] = information(e)
            too_few = readout == "counting" and book.too_few_photons(e, trials)
            row["too_few_photons"] = too_few
            row |= {"mse": None, "mse_low": None, "mse_high": None}

            # With little information, the error comes from rare events such as a
            # photon, of which a trial has about θ²J. Too few trials would miss them.
            events = trials * min(row["information"], 1)
            row["simulated"] = events >= FEWEST_EVENTS and e.samples < MOST_SAMPLES
            if row["simulated"]:
                run = ns.monte_carlo(e, readout, trials, seed, spectrum="expected")
                bootstrap = ns.Bootstrap([run], replications=1000, seed=seed)
                row["mse"] = run.mse  # Eq. (3.5)
                row["mse_low"], row["mse_high"] = bootstrap.interval(run, "mse")
            rows.append(row)

table = book.publish("signals", rows, frequency=frequency, trials=trials, seed=seed)

# %% tags=["hide-input", "drawing"]
# Draw the error of the variance against time, with a panel for each C.
simulated = table[table.simulated]
figure, panels = book.panels(1, len(snrs), height=3.4)
for snr, panel in zip(snrs, panels, strict=True):
    for readout in FINITE:
        curve = curves[(curves.snr == snr) & (curves.readout == readout)]
        style = book.colour(readout) | {"label": readout}
        panel.loglog(curve.duration, curve.information**-0.5, **style)

        own = simulated[(simulated.snr == snr) & (simulated.readout == readout)]
        if len(own):
            error = own.mse.astype(float) ** 0.5
            ends = np.transpose([own.mse_low, own.mse_high]).astype(float) ** 0.5
            style = book.colour(readout, points=True)
            style |= {"linestyle": "", "label": f"_simulated, {readout}"}
            book.points(panel, own.duration, error, ends, **style)
    title = f"{panel.get_title('left')} $C$ = {snr:g}"
    panel.set(title=title, xlabel=r"$\gamma T$", ylabel=r"error / $\theta$")
    panel.minorticks_off()

caption = rf"""The relative error of the mirror's variance, for a quality factor of
{number(frequency, None)}. Lines are $1/\sqrt J$, the Cramér–Rao floor on the root-mean-square error
of an unbiased estimate. For counting we use Stein's lower bound on $J$, so its true floor may lie
below its line."""
if len(simulated):
    caption += rf""" Points are the root-mean-square errors of {trials:,} simulated experiments,
    with 95% intervals. Where the error is near $\theta$ or above, the estimate is
    [biased](#chapters/maximum_likelihood), and a point may lie on either side of its line."""
alt = (
    "The relative error of a mirror's variance against the number of ring-down times."
)
book.legend(figure)
book.show(figure, "ring_down", caption, alt)

# %% tags=["remove-input"]
# Say when the long-time limits hold, and which points are missing.
departure = abs(curves.information / curves.information_long - 1)
last_miss = curves.duration[departure > 0.1].max(initial=0)
settled = curves.duration[curves.duration > last_miss]
if len(settled):
    text = rf"""From $\gamma T$ = {number(settled.min(), 2)} on, each information in this figure is
    within 10% of its long-time limit."""
else:
    text = """Even at the longest time in this figure, at least one information is more than 10%
    from its long-time limit."""

if left_out := len(table) - len(simulated):
    text += f""" We leave out {left_out} of the {len(table)} simulations, whose records hold too
    little information. Their error comes from rare events, such as a single photon, and
    {trials:,} trials would catch too few of those to measure it."""
say(text)

# %% [markdown]
# ### Where the line falls
#
# Each record above holds a whole number of the mirror's periods. That choice can matter to a
# counter. The spectrometer's modes are $2\pi/T$ apart in frequency. So until $\gamma T$ reaches
# $2\pi$, the line is narrower than the gap between two modes, and may fall on a mode or in a gap.
#
# Every Fourier mode repeats with the period $T$. So the spectrometer in effect
# [joins the record's end to its beginning](#chapters/how_long). After a whole number of the
# mirror's periods the two ends nearly match, and the line falls on one mode. With half a period
# more, the line falls between two modes, and the two ends have opposite signs. The joined record
# then has a jump, and it takes many Fourier modes to draw a jump. So the line's light *leaks* into
# all the modes nearby.
#
# To see this, we take the largest of `snrs` and a record of about two ring-down times. Then we
# lengthen the record, sample by sample, by one period.

# %%
rows = []
for extra_samples in range(SAMPLES_PER_PERIOD + 1):
    extra_periods = extra_samples / SAMPLES_PER_PERIOD
    e = watch(mirror, snrs[-1], duration=2, extra_periods=extra_periods)
    row = {"snr": snrs[-1], "duration": e.duration, "dt": e.dt}
    row["extra_periods"] = extra_periods
    row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
    row["counting_bound"] = ns.fisher.counting_bound(e)  # Eq. (2.19)
    row["quantum_limit"] = ns.fisher.quantum_limit(e)  # Eq. (2.59)
    rows.append(row)

lengthened = book.publish("signals_periods", rows, frequency=frequency)

# %% tags=["hide-input"]
# The mean count in the modes near the line, with the line on a mode and between two.
rows = []
for extra_periods in (0.0, 0.5):
    e = watch(mirror, snrs[-1], duration=2, extra_periods=extra_periods)
    counts = 2 * e.flux * ns.mode_spectrum(e, "expected")  # from Eq. (2.12)
    detunings = e.frequencies - frequency
    spacing = 2 * np.pi / e.duration
    # Six modes on each side. That of zero frequency has no pair of sidebands.
    near = (abs(detunings) < 6.2 * spacing) & (e.frequencies > 0)
    for detuning, count in zip(detunings[near], counts[near], strict=True):
        row = {"snr": snrs[-1], "duration": e.duration, "dt": e.dt}
        row["extra_periods"] = extra_periods
        row |= {"detuning": detuning, "mean_count": count}
        rows.append(row)

modes = book.publish("signals_modes", rows, frequency=frequency)

# %% tags=["hide-input"]
# The mean count that a long record would have, over a slightly wider range.
flux = watch(mirror, snrs[-1], duration=2).flux
margin = 0.05 * np.ptp(modes.detuning)
lowest = modes.detuning.min() - margin
highest = modes.detuning.max() + margin

rows = []
for detuning in np.linspace(lowest, highest, 401):
    count = 2 * flux * float(mirror.spectrum(frequency + detuning))  # Eq. (2.32–2.35)
    rows.append({"snr": snrs[-1], "detuning": detuning, "mean_count": count})

line_shape = book.publish("signals_line", rows, frequency=frequency)

# %% tags=["hide-input", "drawing"]
# Draw the counts, and the informations.
figure, (counts_panel, information_panel) = book.panels(1, 2, height=3.3)
extra = lengthened.extra_periods
homodyne = lengthened.homodyne / lengthened.quantum_limit
counting = lengthened.counting_bound / lengthened.quantum_limit
information_panel.plot(extra, homodyne, **book.colour("homodyne"), label="homodyne")
information_panel.plot(extra, counting, **book.colour("counting"), label="counting")
information_panel.set(xlabel="periods beyond a whole number", xlim=(0, 1))
information_panel.set(ylabel="$J$ / quantum limit", ylim=(0, 1.05))

for label, place, face in (
    ("line on a mode", 0, None),
    ("between two", 0.5, "white"),
):
    own = modes[modes.extra_periods == place]
    style = book.colour("counting", points=True) | {"linestyle": "", "mfc": face}
    counts_panel.semilogy(own.detuning, own.mean_count, **style, label=label)
    style |= {"markersize": 6, "clip_on": False}
    information_panel.plot(place, counting[extra == place], **style)
grey = {"color": "0.5", "linewidth": 0.9, "zorder": 0, "label": "_long time"}
counts_panel.plot(line_shape.detuning, line_shape.mean_count, **grey)
counts_panel.set_xlabel(r"$(\omega_m-\omega_\mathrm{res})\,/\,\gamma$")
counts_panel.set_ylabel("mean count")
counts_panel.margins(x=0)
counts_panel.minorticks_off()

half = SAMPLES_PER_PERIOD // 2
caption = rf"""A record of about two ring-down times, at $C$ = {number(snrs[-1], None)}. (a) The
mean count in each mode near the line. The grey curve is its value in a long record,
$2\mathcal NS_X$. (b) The information about the variance, with Stein's bound for counting. That
bound is {percent(counting[0])} of the quantum limit after a whole number of periods, and
{percent(counting[half])} after half a period more. Homodyne detection then has
{percent(homodyne[half])} of the limit."""
alt = """Left: a line between two modes leaks photons into all its neighbours. Right: the
information of each readout against the position of the line."""
book.legend(figure)
book.show(figure, "line_and_modes", caption, alt)

# %% [markdown]
# For a strong line, the extra half period lowers Stein's bound. That is only a lower bound, but the
# loss is real: at $C = 100$ the project's tests find larger errors in simulated estimates too.
#
# The leak moves photons and loses none, so why does it cost information? A variance is measured
# well only from many *independent* samples. The modes on either side of a strong line, its *wings*,
# hold photons from the mirror's random kicks, and each of those modes is a fresh sample. The leaked
# light is different. One random number, the size of the jump, sets it in every mode, so it makes
# all the modes brighter or dimmer together. A counter cannot tell that from a change in $\theta$. A
# homodyne detector records the amplitudes with their signs, so it can find the jump and subtract
# it.
#
# So **to measure a strong line in a short record, count for a whole number of periods.** At
# $C = 100$ and $\gamma T = 2$, the length must be right to about a tenth of a period. This advice
# has three limits.
#
# - For $C\le1$ it is not needed, since the wings hold too few photons for the leak to matter.
# - Beyond ten ring-down times it does not help. The mirror has then forgotten its starting phase,
#   so the two ends fail to match whenever we stop.
# - Above about $C = 100$ it may not be enough. Even with whole periods, Stein's bound can then fall
#   below the homodyne information, as it does for [a strong OU signal](#chapters/exact_counting).
#
# ## The price of unknown parameters
#
# Suppose that the resonance frequency or the damping must be found from the same data as $\theta$.
# A change in one of them may then be mistaken for a change in $\theta$. With several unknown
# parameters the information is a matrix, [(Theory 2)](#eq-j-matrix). The Cramér–Rao bound on the
# mean-square error of $\theta$ rises from $1/J_{\theta\theta}$ to $(J^{-1})_{\theta\theta}$.
#
# We call the second bound divided by the first the *price* of not knowing the other parameters. In
# a long record, it is the factor by which we must wait longer for the same precision.
#
# For a narrow line and a record of ten ring-down times or more, an unknown resonance frequency has
# a price very close to 1. Moving the line raises the spectrum on one side and lowers it on the
# other, which looks nothing like a change of $\theta$. But we must already know roughly where the
# line is, since a search over frequencies is
# [outside the model](#docs/limits/what-the-model-leaves-out). An unknown damping can cost more.


# %%
def price(information):
    """For an information matrix whose first parameter is the variance."""
    bound_if_known = 1 / information[0, 0]
    bound_if_unknown = np.linalg.inv(information)[0, 0]
    return bound_if_unknown / bound_if_known


unknown = ("variance", "damping")

rows = []
for snr in np.geomspace(1e-2, 1e3, 31):
    e = watch(mirror, snr, duration=1000)  # the length cancels from the price
    row = {"snr": snr}
    row["homodyne_price"] = price(ns.splot.homodyne(e, unknown))  # from Eq. (2.16)
    row["counting_price"] = price(ns.splot.counting(e, unknown))  # from Eq. (2.38)
    rows.append(row)

prices = book.publish("signals_prices", rows, frequency=frequency)

# %% tags=["hide-input"]
# The ellipse of one standard deviation that the Cramér–Rao bound allows each readout.
e = watch(mirror, snrs[0], duration=1e4)

rows = []
for readout, information in LONG_TIME.items():
    covariance = np.linalg.inv(information(e, unknown))
    stretch = np.linalg.cholesky(covariance)  # turns a unit circle into the ellipse
    for angle in np.linspace(0, 2 * np.pi, 121):
        offsets = stretch @ [np.cos(angle), np.sin(angle)]
        row = {"snr": snrs[0], "duration": e.duration, "readout": readout}
        row["variance_offset"], row["damping_offset"] = offsets
        rows.append(row)

ellipses = book.publish("signals_ellipses", rows, frequency=frequency)

# %% tags=["hide-input", "drawing"]
# Draw the ellipses, and the price.
figure, (ellipse_panel, price_panel) = book.panels(1, 2, height=3.4)
for readout in LONG_TIME:
    style = book.colour(readout) | {"label": readout}
    own = ellipses[ellipses.readout == readout]
    ellipse_panel.plot(own.variance_offset, own.damping_offset, **style)
    price_panel.loglog(prices.snr, prices[f"{readout}_price"], **style)
ellipse_panel.set_xlabel(r"relative error in $\theta$")
ellipse_panel.set_ylabel(r"relative error in $\gamma$")
price_panel.axhline(1, color="0.6", linewidth=0.7)
price_panel.set(xlabel="$C$", ylabel="price")
price_panel.minorticks_off()

caption = f"""Long records, with both the variance and the damping unknown. (a) The Cramér–Rao bound
on the two errors, drawn as an ellipse of one standard deviation, at $C$ = {number(snrs[0], None)}
after 10,000 ring-down times. If an ellipse is tilted, the two errors are correlated, and the
unknown damping has a price above 1."""
if max(ellipses.variance_offset.max(), ellipses.damping_offset.max()) > 1:
    caption += """ A relative error above 1 means that even this record is too short for that
    readout to measure the parameter."""
caption += " (b) The price of the unknown damping, over the book's own range of $C$."
alt = """Left: error ellipses in the plane of variance and damping. Right: the price of an unknown
damping against the signal-to-noise ratio."""
book.legend(figure)
book.show(figure, "ellipses", caption, alt)

# %% [markdown]
# The two ends of panel (b) have different explanations.
#
# - **A weak line.** The total number of photons measures the area under the line, which is $\theta$
#   whatever the damping. So the price for an ideal counter is 1. A homodyne detector gets its
#   information from the *square* of the spectrum, by [(3.3)](#eq-j-hom-long), and so mostly from
#   the line's peak. The peak's height is proportional to $\theta/\gamma$, so a larger $\theta$ with
#   a larger $\gamma$ looks much the same, and the price is about 2. A counter pays that price too,
#   if its dark counts far outnumber the line's photons.
# - **A strong line.** Every mode that stands well above the shot noise gives the same information,
#   however bright it is. Most such modes are in the wings, where the spectrum is proportional to
#   $\theta\gamma$. So a larger $\theta$ with a *smaller* $\gamma$ looks much the same. Only the
#   bright modes near the peak can tell the two parameters apart. Both readouts measure those modes
#   equally well, so the lead of counting falls towards 1.
#
# ## A weak line on a background
#
# Independent signals add, and so do their spectra. Put a weak line on top of a *hump*, a second
# peak of known variance, which lies at the same frequency and is five times as wide. The hump's
# photons reach the counter too. Let $x = 2\mathcal NS_X$ be the mean count at some frequency, from
# the line and the hump together. By [(2.16, 2.38)](#eq-j-long-matrix), the information that
# counting gets from that frequency, divided by what homodyne detection gets, is
#
# <a id="eq-lead-on-background"></a>
# $$
# \frac{x/(1+x)}{[2x/(1+2x)]^2} = 1+\frac1{4x(1+x)} .
# \tag{Signals 2}
# $$
#
# **So the lead of counting is set by all the light at the line's frequency, and not by the line's
# own.** A hump as high as the shot noise has $x = \tfrac12$. It brings the lead down to $\tfrac43$,
# however weak the line is.
#
# <a id="fig-line-on-background"></a>An ideal counter always has a lead above 1, but a real one need
# not. Suppose that it registers only a fraction $\eta_\text{c}$ of the photons. Then
# $\eta_\text{c}x$ replaces $x$ in the numerator on the left of
# [(Signals 2)](#eq-lead-on-background). This counter is slower than an ideal homodyne detector if
# $\eta_\text{c}<4x/(1+4x)$. On a hump as high as the shot noise, that means
# $\eta_\text{c}<\tfrac23$.
#
# In the library, two signals make a `Sum`. We name its parts, and can then refer to a parameter as
# `"line.variance"`. The functions `peak`, `long_look` and `lead` are those of the chapter's first
# computation.

# %%
line_snr = min(snrs[0], 0.03)  # the line must be weak
line = peak(line_snr, frequency, damping=1)

rows = []
for hump_snr, hump_width in [(0.001, 5), (0.1, 5), (1, 5), (10, 5), (1, 1.5)]:
    hump = peak(hump_snr, frequency, damping=hump_width)
    e = long_look(ns.Sum(line=line, hump=hump), frequency)
    row = {"snr": line_snr, "hump_snr": hump_snr, "hump_width": hump_width}
    row["lead"] = lead(e, "line.variance")
    row["lossy_lead"] = lead(e.replace(counter_efficiency=0.5), "line.variance")
    # What the counter pays if it must measure the hump's variance too.
    information = ns.splot.counting(e, ("line.variance", "hump.variance"))
    row["counting_price"] = price(information)
    rows.append(row)

humps = book.publish("signals_humps", rows, frequency=frequency)

# %% tags=["remove-input"]
# Show those leads and prices.
say(
    f"""
    This example of the book's own is a long record of a line with $C$ = {number(line_snr, None)}.
    The two leads are for a known hump. The last column is the price that an ideal counter pays if
    the hump's variance is unknown too.
    """
)
rows = []
for row in humps[humps.hump_width == 5]:
    height = number(row.hump_snr, None)
    rows.append([height, row.lead, row.lossy_lead, row.counting_price])
lossy = r"Lead with $\eta_\text{c}=\frac12$"
book.table(["Hump's $C$", "Lead of an ideal counter", lossy, "Price"], rows)

(narrow,) = humps[humps.hump_width < 5]
say(
    f"""
    Away from the line we see the hump alone, and that tells us how much of the peak belongs to the
    hump. This keeps the price low, but it works only if the hump is much wider than the line. If
    the hump with $C$ = {number(narrow.hump_snr, None)} is only {narrow.hump_width} times as wide as
    the line, the price is {number(narrow.counting_price, 2)}.
    """
)

# %% [markdown]
# ## A signal of your own
#
# For any other signal, write its covariance or its spectrum as a Python function. The library finds
# the other of the two, and checks your normalisation. For a record of finite length it must then
# build the whole covariance matrix, so the record can have [at most 5,000 samples](#docs/limits).
#
# Here is an example of the book's own, whose covariance is a bell curve. It takes the smallest of
# `snrs`.


# %%
def bell(lag, variance, width):
    return variance * np.exp(-((lag / width) ** 2) / 2)


my_signal = ns.CustomSignal(covariance=bell, variance=1, width=1)
step = max(dt, 0.1)  # so smooth a signal needs no finer step
e = ns.Experiment.from_snr(snrs[0], duration=20, dt=step, signal=my_signal)

row = {"snr": snrs[0], "duration": e.duration, "dt": step}
row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
row["counting_bound"] = ns.fisher.counting_bound(e)  # Eq. (2.19)

custom = book.publish("signals_custom", [row])

# %% tags=["remove-input"]
# Say what that signal gives.
(point,) = custom
text = f"""At $C$ = {number(point.snr, None)} and $T$ = {number(point.duration, None)}, counting has
at least {number(point.counting_bound / point.homodyne)} times the homodyne information about the
variance of this signal."""
if point.counting_bound <= point.homodyne:
    text += " That is only a lower bound, so it cannot say which readout wins."
say(text)

# %% [markdown]
# ## Exercises
#
# **1.** We pictured the mirror as two OU signals. Test that picture on a record of one ring-down
# time. For which readouts should it hold?
#
# <details>
# <summary>Solution</summary>
#
# The homodyne information and the quantum limit depend only on the eigenvalues of the signal's
# covariance matrix. The mirror's matrix has the eigenvalues of one of its two amplitudes, each
# twice. So the mirror should give twice as much of either as one OU signal does in $\gamma T/2$
# decay times:
#
# ```python
# import noisespec as ns
#
# mirror = ns.DampedOscillator(variance=1, frequency=1000, damping=1)
# of_mirror = ns.Experiment.from_snr(100, duration=1, dt=1e-4, signal=mirror)
# of_amplitude = ns.Experiment.from_snr(100, duration=0.5, dt=1e-4)
# for J in (ns.fisher.homodyne, ns.fisher.quantum_limit):
#     print(f"{J(of_mirror) / J(of_amplitude):.2f}")
# # Prints:
# # 2.00
# # 2.00
# ```
#
# The information of counting also depends on where the line falls among the spectrometer's modes.
# The picture leaves that out, so it need not hold for counting.
#
# </details>
#
# **2.** An OU signal with the decay rate $r$ has the spectrum $S_X = 2\theta r/(r^2+\omega^2)$.
# Find the price of an unknown $r$, for counting in a long record. The unknown damping of a narrow
# line has the same price.
#
# <details>
# <summary>Solution</summary>
#
# Work at $\theta = r = 1$, and write $g = 1/(1+\omega^2)$. The derivative of $\ln S_X$ with respect
# to $\theta$ is $1$, and with respect to $r$ it is $1-2g$. By [(2.16, 2.38)](#eq-j-long-matrix),
# each entry of $J$ is the integral over $\omega$ of a product of two such derivatives, times the
# weight $x/(1+x)$. That weight is proportional to $1/(\omega^2+\kappa^2)$, with
# $\kappa^2 = 1+C/2$.
#
# So $J_{\theta r}/J_{\theta\theta}$ is the weighted mean of $1-2g$, and $J_{rr}/J_{\theta\theta}$
# is the weighted mean of $(1-2g)^2$. By partial fractions, the weighted mean of $g$ is
# $1/(\kappa+1)$, and that of $g^2$ is $(\kappa+2)/[2(\kappa+1)^2]$. Therefore
#
# $$
# \frac{J_{\theta r}}{J_{\theta\theta}} = \frac{\kappa-1}{\kappa+1}, \qquad
# \frac{J_{rr}}{J_{\theta\theta}} = \frac{\kappa^2+1}{(\kappa+1)^2}.
# $$
#
# For two parameters the price is $1/[1-J_{\theta r}^2/(J_{\theta\theta}J_{rr})]$, which comes to
# $(\kappa+1/\kappa)/2$. That is 1 for a weak signal, and $\sqrt{C/8}$ for a strong one. At $C = 6$
# we have $\kappa = 2$, and the price is 1.25:
#
# ```python
# import numpy as np
#
# import noisespec as ns
#
# e = ns.Experiment.from_snr(6, duration=100)
# J = ns.splot.counting(e, ("variance", "rate"))
# print(f"{J[0, 0] * np.linalg.inv(J)[0, 0]:.2f}")
# # Prints:
# # 1.25
# ```
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`signals`** is the simulated mirror, with a row for each `snr`, `readout` and `duration`. In
# every table of the mirror, times are in ring-down times, and `frequency` is the quality factor.
# Here `duration` is rounded to whole periods, and the true variance is 1.
#
# - `information`: the Fisher information about the variance, Eq. (2.4), or for counting Stein's
#   lower bound on it, Eq. (2.19).
# - `too_few_photons`: true in a counting row if hardly any trial would catch a photon.
# - `simulated`: false if the trials would be too few to measure the error. That includes every row
#   with too few photons.
# - `mse`, `mse_low`, `mse_high`: the mean-square error of the estimated variance, and the ends of
#   its 95% bootstrap interval. They are empty in a row that is not simulated.
#
# **`signals_curves`** is the same mirror at more values of `duration`, with no simulation.
#
# - `information`: as above.
# - `information_long`: the long-time limit of the readout's information.
#
# **`signals_leads`** has a row for each `snr` of the first figure. A *lead* is the long-time
# Cramér–Rao bound of homodyne detection on the line's variance, divided by that of counting.
#
# - `all_else_known`: the lead if the variance is the only unknown parameter.
# - `damping_unknown`: the lead if the damping is unknown too.
# - `on_background`: the lead on a known hump, as high as the shot noise and five times as wide as
#   the line.
#
# **`signals_periods`** has a row for each length of a record of about two ring-down times.
#
# - `extra_periods`: the part of a period by which the record exceeds a whole number of periods.
# - `homodyne`, `counting_bound`, `quantum_limit`: the homodyne information, Stein's bound and the
#   quantum limit, all for the variance.
#
# **`signals_modes`** has a row for each mode near the line, in two of those records.
#
# - `extra_periods`: as above.
# - `detuning`: the mode's angular frequency less the resonance frequency.
# - `mean_count`: the mean number of photons in the mode's pair of sidebands.
#
# **`signals_line`** is the same line in a long record.
#
# - `detuning`, `mean_count`: as above.
#
# **`signals_prices`** has a row for each `snr`, for a long record with the damping unknown.
#
# - `homodyne_price`, `counting_price`: the readout's Cramér–Rao bound on the variance, divided by
#   its bound when the damping is known.
#
# **`signals_ellipses`** has a row for each point of each readout's error ellipse.
#
# - `variance_offset`, `damping_offset`: the relative errors of the two parameters at that point.
#
# **`signals_humps`** has a row for each hump under a weak line. Here `snr` is the line's own C.
#
# - `hump_snr`, `hump_width`: the hump's C, and its width divided by the line's.
# - `lead`, `lossy_lead`: the lead of an ideal counter, and of one that registers half the photons.
# - `counting_price`: the ideal counter's bound on the line's variance when the hump's variance is
#   unknown, divided by its bound when the hump is known.
#
# **`signals_custom`** has one row, for the signal whose covariance is a bell curve.
#
# - `homodyne`, `counting_bound`: the homodyne information and Stein's bound, for the variance.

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
# <a id="eq-j-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\mu\nu} &= \tfrac12\operatorname{tr}
# \big(\Sigma^{-1}\partial_\mu\Sigma\;\Sigma^{-1}\partial_\nu\Sigma\big),\\
# J^\text{Stein}_{\mu\nu} &= \sum_{m,n}
# \partial_\mu\mathbb E[L_m]\,(E^{-1})_{mn}\,\partial_\nu\mathbb E[L_n],\\
# J^\text{EC}_{\mu\nu} &= \sum_{j,k}
# \frac{(\partial_\mu\Gamma_Q)_{jk}\,(\partial_\nu\Gamma_Q)_{jk}}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \end{aligned}
# \tag{Theory 2}
# $$
#
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{(x+1/2)^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{x(x+1)}\,d\omega ,
# \end{aligned}
# \tag{2.16, 2.38}
# $$
#
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington
#   and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**,
#   042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.
# - <a id="cite-sykulski2016"></a>Sykulski, Olhede, Guillaumin, Lilly and Early
#   (2019). *The debiased Whittle likelihood*. Biometrika **106**, 251.
#   [arXiv:1605.06718](https://arxiv.org/abs/1605.06718).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/detection",
    "chapters/exact_estimation",
    "chapters/maximum_likelihood",
    "chapters/how_long",
    "chapters/exact_counting",
    "docs/limits/what-the-model-leaves-out",
    "docs/limits",
)
