# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 60be4f252bb5
#       format: 1
#       notes: 9284b2e40f03
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What does my record say?
#
# Given a homodyne record or a table of counts, we want the signal's parameters, an interval for
# each, and a warning if the model is wrong. Set `record` to the path of
# [your own file](#docs/files). Without it, the record is simulated. None of this is in the paper.

# %% tags=["parameters"]
record = None  # your data file; without one, a record is simulated
readout = "homodyne"  # the kind of record: homodyne or counting
column = None  # heading or position of the data, if there are several columns
dt = None  # time between samples, in seconds, if the file does not give it
signal = "ou"  # or "oscillator", or a sum such as "ou + oscillator"
known = {}  # parameters to hold fixed, such as {"rate": 2}
band = None  # angular frequencies to fit, such as (10, 20), per unit of dt
band_hz = None  # frequencies to fit, in hertz
exclude = None  # angular frequencies to leave out, such as [(49, 51), (99, 101)]
exclude_hz = None  # frequencies to leave out, in hertz
detrend = False  # whether the record may have a slope
flux = None  # photons per unit time; counts need it
duration = None  # observation time, for counts
efficiency = 1.0  # fraction of the photons detected
background = 0.0  # dark counts per mode, for counts
snrs = [10]  # signal-to-noise ratios C; the simulated record has the smallest
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import textwrap
import warnings

import numpy as np

import noisespec as ns
from noisespec import book, plots
from noisespec.book import number, say

(record, readout, column, dt, signal, known, band, band_hz, exclude, exclude_hz,
 detrend, flux, duration, efficiency, background, snrs, seed) = book.check(
    "fitting",
    record=record, readout=readout, column=column, dt=dt, signal=signal, known=known,
    band=band, band_hz=band_hz, exclude=exclude, exclude_hz=exclude_hz, detrend=detrend,
    flux=flux, duration=duration, efficiency=efficiency, background=background,
    snrs=snrs, seed=seed,
)  # fmt: skip
warnings.simplefilter("ignore", UserWarning)  # we print each fit's own warnings

# %% [markdown]
# ## The fit

# %% tags=["hide-input"]
# Read your file, or simulate a record of the paper's signal.
if record:
    with warnings.catch_warnings(record=True, action="always") as doubts:
        data = ns.read(record, dt, readout=readout, column=column)
    truth = {}
    source = dict(record=record, column=column, snr=None, seed=None)
else:
    e = ns.Experiment.from_snr(snrs[0], duration=500, dt=dt or 0.01)
    data = ns.Record(ns.simulate(e, "homodyne", seed=seed), e.dt, notes=())
    doubts = []
    truth = e.signal.parameters | {"noise": 1 / (4 * e.flux * e.dt)}
    source = dict(record=None, column=None, snr=snrs[0], seed=seed)

# The fit takes angular frequencies, so we convert any that were given in hertz.
one_hertz = 2 * np.pi * data.unit_in_seconds
fitted_band = band
if band_hz:
    fitted_band = one_hertz * np.array(band_hz)
left_out = [*(exclude or []), *one_hertz * np.array(exclude_hz or [])]

options = dict(readout=readout, signal=signal, detrend=detrend, flux=flux)
options |= dict(duration=duration, efficiency=efficiency, background=background)
result = ns.fit(
    data.values,
    data.dt,
    time_unit=data.time_unit,
    known=known,
    band=fitted_band,
    exclude=left_out,
    **options,
)


# %% tags=["hide-input"]
# The estimates, with a row for each parameter.
def rows_of(fit, truth):
    rows = []
    for name, (low, high) in fit.intervals.items():
        row = {
            "parameter": name,
            "estimate": fit.estimates[name],
            "low": low,
            "high": high,
        }
        row["truth"] = truth.get(name)
        row["warnings"] = len(fit.warnings)
        rows.append(row)
    return rows


settings = source | options | dict(dt=data.dt, time_unit=data.time_unit)
settings |= dict(known=str(known), band=str(result.band), exclude=str(result.exclude))
estimates = book.publish("fitting", rows_of(result, truth), **settings)

# %% tags=["hide-input"]
# The measured and the fitted spectrum, with a row for each band of modes.
rows = []
for i, omega in enumerate(result.spectrum.omega):
    row = {"omega": omega, "measured": result.spectrum.measured[i]}
    row["fitted"] = result.spectrum.fitted[i]
    row["residual"] = result.spectrum.residual[i]
    rows.append(row)

spectrum = book.publish("fitting_spectrum", rows, **settings)


# %% tags=["remove-input"]
# Word an estimate, and print a report at the width of the page.
def stated(row):
    """An estimate and its interval, with enough digits to tell the two ends apart."""
    if row.estimate is None or row.high - row.low == np.inf:
        return "undetermined"
    if row.low == 0:
        return f"below {number(row.high)}"
    digits = max(3, 2 + int(np.log10(max(row.high, -row.low) / (row.high - row.low))))
    low, estimate, high = (
        number(x, digits) for x in (row.low, row.estimate, row.high)
    )
    return f"{estimate} ({low} to {high})"


def holds_the_truth(rows):
    return (rows.low <= rows.truth) & (rows.truth <= rows.high)


def report(*texts):
    for line in "\n".join(map(str, texts)).splitlines():
        print(textwrap.fill(line, 86, subsequent_indent="  ", break_on_hyphens=False))


# %% tags=["remove-input"]
# Say the answer.
found = "; ".join(f"`{row.parameter}` {stated(row)}" for row in estimates)
if result.warnings or doubts:
    verdict = "There is a warning below, so do not trust them."
else:
    verdict = "The model passes its checks."
say(f"The estimates, with their 95% intervals, are: {found}. **{verdict}**")

if record:
    say("The data are from your file.")
else:
    say(
        f"""
        This record is simulated. Its true variance is {truth["variance"]:g}, its rate is
        {truth["rate"]:g}, and its noise is {number(truth["noise"])}.
        """
    )
if (band_hz or exclude_hz) and not data.time_unit:
    say(
        "No unit of time is known, so frequencies in hertz assume that `dt` is in seconds."
    )

# %% tags=["hide-input", "drawing"]
# Draw the spectrum and its fit.
caption = """The measured spectrum, the fitted model, and the residuals. If the model is right,
about 19 residuals in 20 lie in the grey band."""
alt = "The measured spectrum with the fitted curve, above a panel of standardised residuals."
book.show(plots.fit(result, hertz=bool(band_hz or exclude_hz)), "fit", caption, alt)

# %% tags=["remove-input"]
# Print the fit's own report.
report(result, *data.notes, *(f"Warning: {doubt.message}" for doubt in doubts))

# %% [markdown]
# In Python this is `ns.fit(values, dt)`, and on the command line
# `noisespec fit record.csv --dt 0.01 --plot fit.png`. [Fitting](#docs/fitting) lists every option.
#
# ## How to read it
#
# From here on, the examples are our own. Of the parameters, only `seed` changes them.
#
# **The estimates** are the values that make the data most probable. We use the
# [exact likelihood](#chapters/exact_estimation) where we have it, and the report says which was
# used. `noise` is the variance of the white noise in one sample, and for shot noise it equals
# $1/(4\mathcal N\delta t)$. Rates and angular frequencies are per unit of `dt`, so a file with its
# times in milliseconds gives rates per millisecond.
#
# **The record's offset is unknown.** We could subtract the mean and carry on, but that would set
# the mode of zero frequency to exactly zero. The fit would take this for a measurement, and would
# favour a signal that is weaker and faster than the true one. So we leave that mode out, and use
# only the others, which no offset can change.
#
# The same works for any waveform of unknown amplitude. Let the columns of $\Xi$ be such waveforms,
# made orthonormal, and let $\Sigma$ be the covariance matrix of the record $Y$. The part of $Y$
# that is orthogonal to those waveforms has the *restricted* likelihood
#
# <a id="eq-restricted"></a>
# $$
# \begin{aligned}
# -2\ln P = {}& \ln\det\Sigma + \ln\det(\Xi^\top\Sigma^{-1}\Xi) \\
# &+ \min_a\,(Y-\Xi a)^\top\Sigma^{-1}(Y-\Xi a),
# \end{aligned}
# \tag{Fitting 1}
# $$
#
# up to a constant. The last term fits the amplitudes $a$. The second term corrects for the part of
# the signal that this fit removes along with them.
#
# **The intervals** come from the *profile likelihood*. Hold one parameter at a trial value, and fit
# all the others again. That value is inside the 95% interval if the log-likelihood has dropped by
# less than 1.92, which is half the 95% point of $\chi^2_1$. Such an interval can be lopsided, and
# it never includes a negative variance. When it reaches zero, the result is an upper limit, as for
# this signal, which is too faint for its record.

# %%
quiet = ns.Experiment.from_snr(0.05, duration=100)
faint = ns.simulate(quiet, "homodyne", seed=seed)
limit = ns.fit(faint, quiet.dt, flux=quiet.flux, known={"rate": 1})

rows = rows_of(limit, quiet.signal.parameters)
upper_limit = book.publish("fitting_limit", rows, seed=seed)

# %% tags=["remove-input"]
# Print that fit's report.
report(limit)

# %% [markdown]
# ## Hum, drift and filters
#
# A real record holds more than the signal and white noise. So each fit is checked for four faults:
# a spectrum of the wrong shape, a narrow line, a trend and a spike. If it finds one that chance
# would give less than once in a thousand records, it tries leaving out frequencies or a slope until
# the checks pass. Its warning then names the *remedy* that worked.
#
# We take an Ornstein–Uhlenbeck (OU) signal of rate 50, sampled at 1 kHz, and spoil it in three
# common ways.

# %%
bench = ns.Experiment(ns.OrnsteinUhlenbeck(2, 50), flux=250, duration=30, dt=0.001)
bench_truth = bench.signal.parameters | {"noise": 1 / (4 * bench.flux * bench.dt)}
clean = ns.simulate(bench, "homodyne", seed=seed)
t = bench.times
spoilt = {
    "Mains hum": clean + np.sin(2 * np.pi * 50.01 * t),
    "A ramp": clean + 0.2 * t,
    "An anti-alias filter": np.convolve(clean, [0.25, 0.5, 0.25], "valid"),
}

rows = []
first_fits = {}
for fault, values in spoilt.items():
    first = ns.fit(values, bench.dt, time_unit="s")
    second = ns.fit(values, bench.dt, **(first.remedy or {}))
    for remedied, fit in ((False, first), (True, second)):
        for row in rows_of(fit, bench_truth):
            rows.append({"fault": fault, "remedied": remedied} | row)
    first_fits[fault] = first

faults = book.publish("fitting_faults", rows, seed=seed)


# %% tags=["remove-input"]
# Show one warning, and what each remedy does to the rate.
def as_typed(remedy):
    """The arguments of the second fit, as one would type them."""
    arguments = []
    for name, value in (remedy or {}).items():
        if value:
            typed = list(value) if name == "exclude" else value
            arguments.append(f"`{name}={typed}`")
    return ", ".join(arguments) or "none found"


report(*first_fits["Mains hum"].warnings)
rates = faults[faults.parameter == "rate"]
before = rates[~rates.remedied]
after = rates[rates.remedied]
rows = []
for first, second in zip(before, after, strict=True):
    remedy = as_typed(first_fits[first.fault].remedy)
    rows.append([first.fault, stated(first), remedy, stated(second)])
book.table(
    ["Fault", "Rate, fitting everything", "Remedy", "Rate, with the remedy"], rows
)
say(
    f"""
    The true rate is {rates.truth[0]:g}. It lies in {holds_the_truth(before).sum()} of the three 95%
    intervals before the remedy, and in {holds_the_truth(after).sum()} of them after it.
    """
)

# %% [markdown]
# Three other faults get warnings of their own, since no choice of frequencies undoes them:
# clipping, coarse quantisation, and an end of the record that was never filled with data.
#
# **A fit can pass the checks and still be wrong.** A gentle filter changes the spectrum too little
# to be noticed, and yet biases the result.

# %%
gently_filtered = np.convolve(clean, [0.015, 0.97, 0.015], "valid")
fit = ns.fit(gently_filtered, bench.dt)

gentle = book.publish("fitting_gentle", rows_of(fit, bench_truth), seed=seed)

# %% tags=["remove-input"]
# Say whether that fit finds the true noise.
(noise,) = gentle[gentle.parameter == "noise"]
warned = "a warning" if noise.warnings else "no warning"
outcome = "includes" if holds_the_truth(noise) else "**misses**"
say(
    f"""
    This fit gets {warned}. Its `noise` is {stated(noise)}, and that interval {outcome} the true
    value of {noise.truth:g}. So if you know of a filter, set `band` well below its edge, whether or
    not there is a warning. Nor can any check tell whether the frequencies that a remedy leaves out
    held your signal.
    """
)

# %% [markdown]
# ## A narrow band beside a strong line
#
# It is not enough to leave out the modes at a strong line's own frequency. The record starts and
# stops abruptly, and that *leaks* the line into all the other modes, unless its frequency is
# exactly that of one mode. The leak's amplitude falls only as the inverse of the distance from the
# line. Tapering the record with a window would suppress it, but would lose information and
# correlate the modes.
#
# Instead we use the fact that the leak is a *smooth* function of the mode number, fixed by the
# line's frequency. A few such functions can build the leak of any line in a whole range of
# frequencies. We treat them as waveforms of unknown amplitude, like the offset: they become columns
# of $\Xi$ in [(Fitting 1)](#eq-restricted). With `detrend`, so does a ramp.

# %%
mirror = ns.DampedOscillator(variance=0.01, frequency=2000, damping=2)
ringing = ns.simulate(bench.replace(signal=mirror, flux=2500), "homodyne", seed=seed)

rows = []
for amplitude in (0, 30):
    line = amplitude * np.sin(2020.5 * t)  # just outside the band that we fit
    narrow = ns.fit(ringing + line, bench.dt, signal="oscillator", band=(1980, 2020))
    for row in rows_of(narrow, mirror.parameters):
        rows.append({"line_variance": line.var()} | row)

beside = book.publish("fitting_line", rows, seed=seed)

# %% tags=["hide-input", "drawing"]
# Draw the fit beside the line.
strength = beside.line_variance.max() / mirror.variance
caption = f"""A resonance fitted over {narrow.modes} modes, beside a line with {number(strength, 2)}
times its variance. The shaded frequencies are left out, and grey points show the raw spectrum
there. Inside the band the line's leak has been taken out."""
alt = "A resonance and its fit in a narrow band. Outside it, the raw spectrum lies far higher."
book.show(plots.fit(narrow), "fit-band", caption, alt)

# %% tags=["remove-input"]
# Compare the estimates without the line and with it.
rows = []
for name in mirror.parameters:
    without, with_line = beside[beside.parameter == name]
    rows.append(
        [name, number(without.truth, None), stated(without), stated(with_line)]
    )
book.table(["", "Truth", "Without the line", "With the line"], rows)

# %% [markdown]
# ## Several signals at once
#
# <a id="fig-fit-sum"></a>A band isolates one peak. Whatever lies under the peak is then counted as
# `noise`, which is right if it is flat. To fit peaks that overlap, or a peak on a sloping
# background, name the parts of a sum. The fit finds its own first guess for each part. A value
# that you write in the text, as in `ou(rate=2)`, is held fixed.

# %%
both = ns.Sum(
    drift=ns.OrnsteinUhlenbeck(5, 2), mirror=ns.DampedOscillator(0.1, 300, 5)
)
values = ns.simulate(bench.replace(signal=both, flux=2500), "homodyne", seed=seed)
fit = ns.fit(values, bench.dt, signal="drift=ou + mirror=oscillator")

parts = book.publish("fitting_sum", rows_of(fit, both.parameters), seed=seed)

# %% tags=["remove-input"]
# Compare the estimates with the truth.
rows = []
for row in parts[parts.parameter != "noise"]:
    rows.append([row.parameter, number(row.truth, None), stated(row)])
book.table(["", "Truth", "Estimate (95% interval)"], rows)

# %% [markdown]
# ## Do the intervals mean what they say?
#
# A 95% interval should include the truth in 19 records of 20. The rule behind ours is exact only
# for long records, but [in simulations](#docs/fitting/coverage) it holds down to a few decay times.
# The interval can be too narrow in three cases:
#
# - The record is shorter than that.
# - The signal is weak, and the shape of its spectrum is fitted too.
# - The data are bright counts from a few decay times, fitted without the exact likelihood.
#
# A short record may also leave the variance with no upper limit. A much larger and slower signal
# would look like an offset, and so cannot be ruled out.
#
# ## Exercises
#
# **1.** Why does a fit of counts need the flux, when a fit of a homodyne record does not?
#
# <details>
# <summary>Solution</summary>
#
# Counts [depend only on the product](#chapters/rescaling) $\theta\mathcal N$. A homodyne record in
# radians shows $\theta$ and the noise $1/(4\mathcal N\delta t)$ separately, but only because the
# flux has already been used to calibrate it in radians. A record in volts gives a variance in volts
# squared.
#
# </details>
#
# **2.** Fit pure white noise with every parameter free. Why is the upper limit on the variance as
# large as the noise itself?
#
# <details>
# <summary>Solution</summary>
#
# An OU signal whose rate $r$ is so high that $r\delta t\gg1$ has independent samples, and cannot be
# told from white noise. So the data allow all of the noise to be such a signal. A useful limit
# needs the rate, or the noise level, from elsewhere.
#
# </details>
#
# **3.** A strong line leaks into a table of counts too. Why can the fit not take that leak out?
#
# <details>
# <summary>Solution</summary>
#
# In a record the leak adds to each mode's *amplitude*, so it can be subtracted exactly. A count
# sees only the square of the sum of leak and signal, with Poisson noise on top. The only remedy is
# to leave out every mode that the leak reaches, and the warning says how many that is.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`fitting`** has a row for each fitted parameter. Its `band` and `exclude` are angular
# frequencies, even if you gave them in hertz.
#
# - `parameter`: the parameter's name.
# - `estimate`, `low`, `high`: its estimate and 95% interval. The estimate is empty if the data say
#   nothing about it.
# - `truth`: its true value, if the record is simulated.
# - `warnings`: how many warnings the fit gave. Do not trust it unless this is 0.
# - `time_unit`: the unit of `dt`, if the file gives one. Rates are per this unit.
#
# **`fitting_spectrum`** has a row for each band of modes in that fit.
#
# - `omega`: the band's angular frequency.
# - `measured`, `fitted`: its spectral density or its counts, in the data and in the model.
# - `residual`: their difference, in standard deviations.
# - `time_unit`: as above.
#
# **`fitting_limit`** is the example of an upper limit.
#
# - `parameter`, `estimate`, `low`, `high`, `truth`, `warnings`: as above.
#
# **`fitting_faults`** has the three spoilt records.
#
# - `fault`, `remedied`: what spoils the record, and whether this fit used the remedy.
# - `parameter`, `estimate`, `low`, `high`, `truth`, `warnings`: as above.
#
# **`fitting_gentle`** is the example of a gentle filter.
#
# - `parameter`, `estimate`, `low`, `high`, `truth`, `warnings`: as above.
#
# **`fitting_line`** is the resonance, without and with a strong line beside it.
#
# - `line_variance`: the variance of that line.
# - `parameter`, `estimate`, `low`, `high`, `truth`, `warnings`: as above.
#
# **`fitting_sum`** is the example of a sum.
#
# - `parameter`, `estimate`, `low`, `high`, `truth`, `warnings`: as above.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/files",
    "docs/fitting",
    "chapters/exact_estimation",
    "docs/fitting/coverage",
    "chapters/rescaling",
)
