# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: bac8a2944fd8
#       format: 1
#       notes: 166b9dfb0a31
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Maximum likelihood
#
# Fisher information promises a mean-square error of $1/J$, but only in the limit of much data. A real estimator
# may do far worse, or, if it is biased, even better. So the paper simulates many experiments,
# estimates $\theta$ from each, and measures the errors. We follow one such *trial* from noise to estimate,
# then run many, and remake the paper's second figure. The paper does not state its grid or its numbers of trials,
# so these are our own.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [10, 32, 100, 320, 1e3, 3.2e3, 1e4,
             3.2e4, 1e5, 3.2e5, 1e6, 3.2e6, 1e7]  # observation times T  # fmt: skip
dt = 0.01  # time between samples
signal = "ou"  # the signal as text: ou, oscillator, or a sum
efficiency = 1  # fraction of the photons that is detected
background = 0  # dark counts per mode
trials = 10_000  # simulated experiments at each point, at least
seed = 0  # seed of the random numbers
scheduler = None  # address of a Dask scheduler, to run on a cluster
checkpoint = None  # folder that keeps finished points, to resume a long run

# %% tags=["hide-input"]
import numpy as np
from scipy.special import ndtr

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, percent, say

(snrs, durations, dt, signal, efficiency, background,
 trials, seed, scheduler, checkpoint) = book.check(
    "maximum_likelihood",
    snrs=snrs,
    durations=durations,
    dt=dt,
    signal=signal,
    efficiency=efficiency,
    background=background,
    trials=trials,
    seed=seed,
    scheduler=scheduler,
    checkpoint=checkpoint,
)  # fmt: skip
model = ns.Experiment.from_snr(1, dt, dt, signal=signal).signal
papers_case = (model, efficiency, background) == (ns.OrnsteinUhlenbeck(), 1, 0)

# %% [markdown]
# ## One trial
#
# ### From noise to data
#
# First we draw a signal. It must have the covariance [(Theory 1)](#eq-ou), which falls by the factor $e^{-\delta t}$ with each
# step. So each sample keeps that fraction of the one before, and gets a fresh random kick. The homodyne detector adds
# its shot noise to this signal. The spectrometer instead takes its Fourier transform, and each counter draws a Poisson number.
# Nothing here assumes a long record.

# %% tags=["remove-input"]
book.listing(paper.simulate_signal, paper.simulate_record, paper.simulate_counts)

# %%
C = snrs[-1]
T = min(durations[0], 10_000 * dt)  # at most 10,000 samples
flux = C / 8  # the true variance is 1
rng = np.random.default_rng(seed)

X = paper.simulate_signal(1, T, dt, rng)
Y = paper.simulate_record(X, flux, dt, rng)
N = paper.simulate_counts(X, flux, dt, rng)

# %% [markdown]
# ### From data to an estimate
#
# Now forget $X$ and $\theta$, and keep only the data. For each value of $\theta$ we ask how probable those data would be.
# The answer is the *likelihood*, and the paper uses its long-time form: [(Theory 3)](#eq-whittle) for the record, and the product of
# [(Theory 5)](#eq-bose-einstein) for the counts.
#
# Both need the spectrum $S_X$. Samples cannot tell the frequency $\omega$ from $\omega+2\pi/\delta t$, so the power at all such
# frequencies lands in the same mode. We therefore put in the spectrum of the *sampled* signal:
#
# <a id="eq-sampled-spectrum"></a>
# $$
# S_X(\omega_m) \;\to\; \sum_{j=-\infty}^{\infty} S_X\Big(\omega_m+\frac{2\pi j}{\delta t}\Big).
# \tag{1}
# $$
#
# That is our reading of the paper, and [it matters](#Which-spectrum-to-fit). For this signal the sum has a closed form.

# %% tags=["remove-input"]
book.listing(paper.sampled_spectrum)

# %% [markdown]
# The estimate $\check\theta$ is the value of $\theta\ge0$ at which the likelihood is highest.

# %% tags=["remove-input"]
book.listing(paper.estimate)

# %%
record_likelihood = paper.homodyne_likelihood(Y, flux, dt)
count_likelihood = paper.counting_likelihood(N, flux, T, dt)

from_record = paper.estimate(record_likelihood, flux)
from_counts = paper.estimate(count_likelihood, flux)
print(f"homodyne estimates {from_record:.3f}, and counting {from_counts:.3f}")

# %% tags=["hide-input"]
figure, (raw, power, photons, likely) = book.panels(2, 2, height=5.2)
blue, red = (book.colour(i)["color"] for i in (0, 1))
t = dt * np.arange(len(X))
raw.plot(t, Y, color=blue, linewidth=0.3, alpha=0.6, label="_record")
raw.plot(t, X, color="black", linewidth=1, label="_signal")
raw.set(xlabel="time $t$", ylabel="record $Y$, and signal $X$")

omega, k = (each[:40] for each in paper.modes(T, dt))  # the lowest modes
unit_spectrum = paper.sampled_spectrum(omega, 1, dt)
periodogram = paper.periodogram(Y, dt)[: len(omega)]
fitted = from_record * unit_spectrum + 1 / (4 * flux)
power.semilogy(omega, periodogram, "o", color=blue, label="_periodogram")
power.plot(omega, fitted, color="black", linewidth=1, label="_fit")
power.set(xlabel=r"frequency $\omega_m$", ylabel=r"$|\tilde Y_m|^2$")
fitted = 2 * k * flux * from_counts * unit_spectrum
photons.plot(omega, N[: len(omega)], "o", color=red, label="_counts")
photons.plot(omega, fitted, color="black", linewidth=1, label="_fit")
photons.set(xlabel=r"frequency $\omega_m$", ylabel="counts $N_m$")
photons.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)

marks = np.array([1, from_record, from_counts])
margin = 5 / np.sqrt(paper.homodyne_long_time(1, flux, T))  # five standard errors
thetas = np.linspace(max(marks.min() - margin, 0), marks.max() + margin, 300)
curves = {
    "homodyne": (record_likelihood, from_record),
    "counting": (count_likelihood, from_counts),
}
for i, (name, (log_likelihood, top)) in enumerate(curves.items()):
    tried = np.union1d(thetas, top)
    heights = np.exp([log_likelihood(x) - log_likelihood(top) for x in tried])
    likely.plot(tried, heights, **book.colour(i), label=name)
    likely.plot(top, 1, **book.colour(i, points=True))
likely.axvline(1, color="0.6", linewidth=0.8, zorder=0)
likely.set(xlabel=r"variance $\theta$", ylabel="likelihood / its highest")
likely.legend()
book.show(
    figure,
    "one_trial",
    f"""One trial of the paper's case, at $C$ = {number(C, None)} and $T$ = {number(T, None)}. (a) The signal, in black,
    and its record. (b) The record's *periodogram*, which is its squared Fourier amplitudes, and (c) the counts in the lowest modes, each with the mean that its
    estimate predicts. (d) The two likelihoods. Their peaks are the estimates, and the grey line is the truth.""",
    alt="A noisy record, its periodogram, the photon counts, and two likelihood curves whose peaks are the estimates.",
)

# %% [markdown]
# Compare panels (b) and (c). At high frequencies the periodogram sinks only to a floor of shot noise, whose scatter hides
# the tail of the signal. The counts have no floor: every photon came from the signal. That tends to make their likelihood the narrower one.
# But one trial proves nothing, since either peak can land near the truth by luck.
#
# ## Many trials
#
# So we repeat the trial, and keep each error $\check\theta-\theta$.

# %% tags=["remove-input"]
book.listing(paper.monte_carlo)

# %% [markdown]
# From the errors we take the mean-square error and the bias. The *efficiency* compares the first with the long-time
# Cramér–Rao bound, so that 1 means "as good as promised":
#
# $$
# \begin{gathered}
# \text{MSE} = \mathbb E\big[(\check\theta-\theta)^2\big], \\
# \text{bias} = \mathbb E[\check\theta]-\theta, \\
# \text{efficiency} = 1/(J_\text{long}\,\text{MSE}) .
# \end{gathered}
# $$
#
# A mean over finitely many trials is itself uncertain, and the *bootstrap* gives it an error bar. Its BCa form
# ("bias-corrected and accelerated") allows for a lopsided distribution, such as that of a squared error.

# %% tags=["remove-input"]
book.listing(paper.mse, paper.bias_share, paper.mse_ratio, paper.error_bar)

# %% [markdown]
# That is all that the second figure needs.

# %% tags=["remove-input"]
book.listing(paper.second_figure)

# %% [markdown]
# We run it at the shortest and the longest time that it can reach in seconds. We skip a point if all its trials together
# would catch only a handful of photons, since no error bar could then be trusted.

# %% tags=["hide-input"]
PLAIN_TRIALS = 200
MOST_SAMPLES = 10_000  # a trial then takes a few milliseconds
FEWEST_PHOTONS = 15  # in all the trials of a point; each has C T / 8 on average
within_reach = [t for t in durations if papers_case and round(t / dt) <= MOST_SAMPLES]
plain_times = sorted({*within_reach[:1], *within_reach[-1:]})
plain_grid = [
    (c, t)
    for c in snrs
    for t in plain_times
    if PLAIN_TRIALS * c * t / 8 >= FEWEST_PHOTONS
]

# %%
plain = {
    (C, T): paper.second_figure(C, T, dt, PLAIN_TRIALS, rng) for C, T in plain_grid
}

# %% [markdown]
# ## The same errors, for longer records
#
# The cost of a plain trial grows with $T$, and a weak signal needs records of a billion samples. So the rest of the figure
# comes from the engine's `sweep`. It groups neighbouring modes into bands, and draws only the totals that the likelihood needs
# from each. It [keeps the finite-time correlations](#docs/methods/the-banded-engine), and a trial costs the same at any $T$.
#
# Like the paper, we run more trials where they are needed. In a short record of a weak signal, most of
# the error comes from rare trials, such as the few that catch a photon.


# %% tags=["hide-input"]
def errors(run):
    return run.estimates / run.experiment.signal.variance - 1


def refined(run, **options):
    """Repeat with more trials, if the MSE is far noisier than for Gaussian errors."""
    squares = errors(run) ** 2
    need = min(round(squares.var() / squares.mean() ** 2 / 2), 20)
    if need <= 3 or need * trials > 10**7:
        return run
    return ns.monte_carlo(run.experiment, run.readout, need * trials, **options)


def experiment(snr, duration):
    return ns.Experiment.from_snr(
        snr, duration, dt, efficiency, background, signal=signal
    )


readouts = ("homodyne", "counting")
grid = [experiment(c, t) for c in snrs for t in durations]
with book.cluster(scheduler) as executor:
    options = {"seed": seed, "executor": executor, "checkpoint": checkpoint}
    counting = ns.sweep(grid, "counting", trials, **options)
    homodyne = ns.sweep(grid, "homodyne", trials, **options)
    runs = [refined(run, **options) for run in homodyne + counting]

resamples = ns.Bootstrap(runs, seed=seed)
runs = np.reshape(runs, (2, len(snrs), len(durations)))
homodyne, counting = runs
theta = grid[0].signal.variance

# %% tags=["remove-input"]
say(
    "This is the paper's case: its OU signal, with $T$ in decay times, and ideal detectors."
    if papers_case
    else rf"""
    **This is not the paper's case.** The signal is `{model}`, and only its overall variance $\theta$ is
    unknown. The detectors see a fraction $\eta$ = {number(efficiency, None)} of the photons, and the
    counters add $b$ = {number(background, None)} dark counts per mode. The likelihoods and the bounds allow
    for both. $C$ is $4\mathcal N$ times the peak of the spectrum, before any loss, and $T$ is in the unit of
    the signal's rates.
    """
)


# %% tags=["hide-input"]
def values(runs, statistic):
    return np.vectorize(lambda run: getattr(run, statistic), otypes=[float])(runs)


def draw(panel, row, statistic, unit=1, **style):
    intervals = np.array([resamples.interval(run, statistic) for run in row])
    times = [run.experiment.duration for run in row]
    book.points(
        panel, times, values(row, statistic) / unit, intervals / unit, **style
    )


def series(i):
    return book.colour(i, points=True) | {"label": f"$C$ = {snrs[i]:g}"}


def sem(values):
    return values.std(ddof=1) / np.sqrt(values.size)


def biased(run):
    return abs(errors(run).mean()) > 3 * sem(errors(run))


figure, (a, b, share, d, e, f) = book.panels(2, 3, height=5.6)
for i, c in enumerate(snrs):
    dashed = book.limit(i, f"C = {c:g}")
    for row, error, quality in ((homodyne[i], a, b), (counting[i], d, e)):
        draw(error, row, "mse", theta**2, **series(i))
        error.plot(durations, values(row, "bound") / theta**2, **dashed)
        draw(quality, row, "efficiency", **series(i))
        error.set_ylabel(rf"{row[0].readout} MSE / $\theta^2$")
        quality.set_ylabel(f"{row[0].readout} efficiency")
    if seen := [run for run in homodyne[i] if biased(run)]:
        draw(share, seen, "bias_share", **series(i))
    pairs = list(zip(homodyne[i], counting[i], strict=True))
    intervals = [resamples.error_ratio(*pair) for pair in pairs]
    book.points(
        f, durations, [h.mse / n.mse for h, n in pairs], intervals, **series(i)
    )
    f.plot(durations, [h.bound / n.bound for h, n in pairs], **dashed)
ring = {"marker": "o", "markersize": 7, "mfc": "none", "mew": 0.8, "linestyle": ""}
for (c, t), point in plain.items():
    i = snrs.index(c)
    style = book.colour(i) | ring | {"label": f"_paper.py, C = {c:g}"}
    for panel, (value, *ends) in zip(figure.axes, point.values(), strict=True):
        run = homodyne[i, durations.index(t)]
        if (
            panel is not share or run.bias_share > 9 / PLAIN_TRIALS
        ):  # three standard errors
            book.points(panel, [t], [value], [sorted(ends)], **style)
share.set(ylabel="homodyne bias$^2$ / MSE")
f.set_ylabel("MSE: homodyne / counting")
for panel in figure.axes:
    panel.set(xscale="log", yscale="log", xlabel="$T$")
share.set_xlim(a.get_xlim())
if not share.containers:
    share.set_ylim(min(0.1, 9 / trials), 1)
ends = [*b.get_ylim(), *e.get_ylim()]
for panel in (b, e):
    panel.axhline(1, color="0.7", linewidth=0.7, zorder=0)
    panel.set_ylim(min(0.95, *ends), max(1.05, *ends))
key = {"paper.py": ring | {"color": "black"}} if plain else {}
book.legend(figure, columns=5, extra=key)
most = max(run.estimates.size for run in runs.flat)
book.show(
    figure,
    "maximum_likelihood",
    f"""The paper's second figure{"" if papers_case else ", for this case"}, from
    {trials:,}{f" to {most:,}" if most > trials else ""} trials a point. Homodyne: (a) mean-square error,
    (b) efficiency, (c) the share of the error that is bias, wherever the bias exceeds three standard errors.
    Counting: (d) mean-square error, (e) efficiency, on the scale of (b). (f) The ratio of the two errors.
    Dashed lines are the long-time Cramér–Rao bounds and their ratio. Bars are 95% BCa bootstrap intervals
    from 10,000 replications.
    {f"Filled points are the engine's. Rings are from `paper.py`, with {PLAIN_TRIALS} trials each and so with longer bars." if plain else ""}""",
    alt="Six log-log panels of mean-square error, efficiency, bias and error ratio against observation time, with error bars and dashed bounds.",
)


# %% tags=["remove-input"]
def gap(run, bar):
    """Between the engine's MSE and the plain way's, in standard errors."""
    value, low, high = bar
    squares = errors(run) ** 2
    # Few trials can miss the rare large errors, and then their own bar is too short.
    doubt = max((high - low) / (2 * 1.96), squares.std() / np.sqrt(PLAIN_TRIALS))
    return abs(value - run.mse) / np.hypot(doubt, sem(squares))


gaps = []
for (c, t), point in plain.items():
    place = snrs.index(c), durations.index(t)
    gaps.append(gap(homodyne[place], point["(a) homodyne MSE"]))
    gaps.append(gap(counting[place], point["(d) counting MSE"]))
trial = ns.Experiment.from_snr(C, T, dt)
again = [ns.estimate(trial, "homodyne", Y), ns.estimate(trial, "counting", N)]
same_data = book.agreement(np.add(again, 1), [from_record + 1, from_counts + 1], 1e-4)
if plain:
    rings = f"""**The rings against the engine.** Up to $T$ = {number(plain_times[-1], None)}, the {len(gaps)}
    mean-square errors from `paper.py` differ from the engine's by at most {max(gaps):.1f} standard errors,
    {"as chance allows" if max(gaps) < 4 else "**more than chance should allow**"}."""
elif papers_case:
    rings = "**The figure has no points from `paper.py`:** these records are too long for it, or too faint."
else:
    rings = "**The figure has no points from `paper.py`,** which knows only the paper's case."
say(
    f"{rings} Given the data of our one trial, its estimates and the engine's {same_data}."
)

final = values(runs[..., -1], "efficiency")
gains = values(homodyne[0], "mse") / values(counting[0], "mse")
ends = np.array([resamples.error_ratio(*pair) for pair in runs[:, 0].T])
wins, losses = np.sum(ends[:, 0] > 1), np.sum(ends[:, 1] < 1)
unsettled = max(
    (ns.fisher.homodyne(run.experiment) * run.bound for run in homodyne[:, -1]),
    key=lambda ratio: abs(np.log(ratio)),
)
starved = sum(
    np.count_nonzero(run.estimates) < min(10, trials / 4) for run in runs.flat
)
direct = sum(run.engine == "direct" for run in runs.flat)
say(
    f"""
    **Errors against bounds.** At the longest time, $T$ = {number(durations[-1], None)}, the efficiencies
    lie between {percent(final.min(), 3)} and {percent(final.max(), 3)}. For Gaussian errors, {trials:,} trials
    give each a standard error of {percent(np.sqrt(2 / trials))}.
    {f"Even there the homodyne information can be {number(unsettled)} times its limit: the record is too short, or `dt` too coarse, for the dashed lines." if abs(unsettled - 1) > 0.05 else ""}
    {f"**At {starved} of the points hardly any estimate is above zero.** Their errors are unreliable without more trials." if starved else ""}
    """,
    f"""
    **Counting against homodyne.** At $C$ = {number(snrs[0], None)} the homodyne error is
    {" to ".join(dict.fromkeys(map(number, (gains.min(), gains.max()))))} times the counting error, where the long-time bounds
    predict {number(homodyne[0, 0].bound / counting[0, 0].bound)}.
    {"Counting wins at every time tried." if wins == len(durations) else f"Of the {len(durations)} times tried, counting clearly wins at {wins} and homodyne at {losses}."}
    """,
    f"The engine could not use bands at {direct} of the points, and simulated whole records there."
    if direct
    else "",
)

# %% [markdown]
# ## Which spectrum to fit
#
# The paper does not say which $S_X$ goes into its likelihoods, and it can be read in three ways.
#
# - **Continuous.** It writes the formula [(Theory 1)](#eq-ou), which has no power folded in from high frequencies.
# - **Sampled.** Its sum over lags, taken in both directions and without end, is our [(1)](#eq-sampled-spectrum).
# - **Debiased.** It defines the spectrum as the mean of the periodogram. For a finite record that is
#   [(Errata 1)](#eq-expected-spectrum), and fitting it is called the *debiased* Whittle likelihood.
#
# Here is the efficiency of each reading on the same data.

# %% tags=["hide-input"]
spectra = ("continuous", "sampled", "expected")
local = min(trials, 100_000)  # the rest of the chapter does not use the cluster
rows, changes = [], {}
for t in sorted({durations[0], durations[-1]}):
    for r in readouts:
        fits = [
            ns.monte_carlo(experiment(snrs[-1], t), r, local, seed, spectrum=s)
            for s in spectra
        ]
        rows.append([number(t, None), r, *(percent(fit.efficiency) for fit in fits)])
        changes[t, r] = {fit.spectrum: fit.mse / fits[1].mse for fit in fits}
book.table(["$T$", "Readout", "Continuous", "Sampled (ours)", "Debiased"], rows)


def effect(time, spectrum):
    factor = np.exp(max(abs(np.log(changes[time, r][spectrum])) for r in readouts))
    if factor < 1.05:
        return "changes neither efficiency by 5%"
    return f"**changes an efficiency by a factor of {number(factor)}**"


say(
    f"""
    The table is for $C$ = {number(snrs[-1], None)}. The continuous spectrum leaves out the folded power, and
    so gives a bias that no amount of data removes. At the longest time, that
    {effect(durations[-1], "continuous")}. The debiased one allows for the record's ends. At the shortest
    time, that {effect(durations[0], "expected")}. [A later chapter](#chapters/exact_estimation) follows
    both effects.
    """
)

# %% [markdown]
# ## Beating the bound
#
# How can an efficiency exceed 100%? The paper says by bias, and rightly: the bound $1/J$ holds for unbiased
# estimators only. We can say how much the bias allows. For any estimator, the covariance of
# $\check\theta$ with the score is $\partial_\theta\mathbb E[\check\theta] = 1+\text{bias}'$, where the prime is
# the slope in the true $\theta$. The Cauchy–Schwarz inequality then gives
#
# <a id="eq-biased-bound"></a>
# $$
# \text{MSE} \ge \frac{(1+\text{bias}')^2}{J} + \text{bias}^2 .
# \tag{2}
# $$
#
# Here $J$ is the information of the actual record, [(Theory 2)](#eq-j-hom), and not its long-time limit. The *size* of
# the bias can only raise this bound. **It is a falling bias, $\text{bias}'<0$, that lowers it.**
#
# And the bias does fall. An unbiased estimate would sometimes be negative. Maximum likelihood knows
# that a variance cannot be, and returns zero. That biases it upward, and less so the larger $\theta$ is.
# As a toy model, take a Gaussian estimate of mean $\theta$ and variance $1/J$, and replace its negative
# values by zero. With $z = \theta\sqrt J$, and $\Phi$ the normal distribution function,
#
# <a id="eq-clipped"></a>
# $$
# \begin{gathered}
# 1+\text{bias}' = \Phi(z), \\
# J\,\text{MSE} = \Phi(z) - z\Phi'(z) + z^2\Phi(-z).
# \end{gathered}
# \tag{3}
# $$
#
# The efficiency tends to 1 for large $z$, and to 2 for small $z$, where half the estimates are clipped to zero and so come very close to the truth. To
# measure the real slope, we run each trial at two nearby variances with the same random numbers.

# %% tags=["hide-input"]
information = np.reshape([ns.fisher.homodyne(e) for e in grid], homodyne.shape)
slopes = [  # a precise estimate is never zero, and its slope needs few trials
    ns.bias_slope(e, max(local // (2 if theta**2 * j < 10 else 20), 10), seed)
    for e, j in zip(grid, information.flat, strict=True)
]
slope, slope_error = np.transpose(slopes).reshape(2, *homodyne.shape)
biased_bound = (1 + slope) ** 2 / information + values(homodyne, "bias") ** 2

found, bound = values(homodyne, "efficiency"), values(homodyne, "bound")
ceiling = bound / biased_bound
figure, (left, right) = book.panels(1, 2, height=3.4, sharex=True)
for i, c in enumerate(snrs):
    x, doubt = theta**2 / bound[i], 1.96 * slope_error[i]
    intervals = np.transpose([slope[i] - doubt, slope[i] + doubt])
    book.points(left, x, slope[i], intervals, **series(i))
    right.semilogx(x, found[i], **series(i))
    right.plot(x, ceiling[i], **book.limit(i, "") | {"label": f"_ceiling, C = {c:g}"})
low, high = right.get_xlim()
z = np.sqrt(np.geomspace(low, 300 if low < 1 and high > 300 else high, 100))
toy = {"color": "0.85", "linewidth": 5, "zorder": 0, "label": "toy model"}
left.plot(z**2, -ndtr(-z), **toy)
clipped = ndtr(z) - z * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) + z**2 * ndtr(-z)
right.plot(z**2, 1 / clipped, **toy)
for panel, name in ((left, "slope of the bias"), (right, "homodyne efficiency")):
    panel.set(
        xlabel=r"information $\theta^2 J^\mathrm{hom}_\mathrm{long}$",
        ylabel=name,
        xlim=(low, z[-1] ** 2),
    )
book.legend(figure, columns=5)
book.show(
    figure,
    "clipping",
    """Why homodyne detection can beat its bound. (a) The slope of the bias, with 95% intervals. (b) The
    efficiency, and the ceiling that the biased bound sets for it (dashed).""",
    alt="The slope of the bias and the homodyne efficiency against the information, with the ceiling from the biased bound and the toy model's curves.",
)

# %% tags=["remove-input"]
mse = values(homodyne, "mse")
mse_error = theta**2 * np.reshape(
    [sem(errors(run) ** 2) for run in homodyne.flat], mse.shape
)
bound_error = 2 * abs(1 + slope) * slope_error / information
below = np.sum(mse < biased_bound - 4 * np.hypot(mse_error, bound_error))
beaten = (mse < bound - 3 * mse_error) & (slope < -3 * slope_error)
say(
    rf"""
    A falling bias takes the error clearly below $1/J_\text{{long}}$ at {beaten.sum()} of the {mse.size} points.
    {f"At {below} the error is below the biased bound, by **more than chance should allow**." if below else "At none is the error clearly below the biased bound."}
    """
)
if beaten.any():
    i, peak = np.unravel_index((found * beaten).argmax(), found.shape)
    later = peak + np.flatnonzero(beaten[i, peak:])
    say(
        f"The table follows $C$ = {number(snrs[i], None)} down from its highest efficiency, with standard errors."
    )
    book.table(
        [
            "$T$",
            "Efficiency, %",
            "Ceiling, %",
            "Slope",
            "Bias² / MSE",
            r"RMS error / $\theta$",
        ],
        [
            [
                number(durations[j], None),
                book.measured(
                    100 * found[i, j], 100 * (found * mse_error / mse)[i, j]
                ),
                f"{100 * ceiling[i, j]:.0f}",
                book.measured(slope[i, j], slope_error[i, j]),
                f"{homodyne[i, j].bias_share:.1%}",
                number(np.sqrt(mse[i, j]) / theta, 2),
            ]
            for j in later[:: 1 + later.size // 8]
        ],
    )

# %% [markdown]
# The slope of the bias enters [(2)](#eq-biased-bound) to first order and its size only to second, so the efficiency can
# stay above 100% after the bias has all but left panel (c) of the main figure, and the error has fallen
# well below $\theta$. The toy model needs many
# modes, to make the estimate Gaussian. In a record of a few decay times a few modes decide, the estimate
# has a long upper tail, and the efficiency drops below the toy's curve.
#
# ## Exercises
#
# Both are for the paper's case.
#
# **1.** At low $C$ the counting estimate is also often zero. Why does its efficiency stay near 100%?
#
# <details>
# <summary>Solution</summary>
#
# For rare photons the estimate is $n/(\mathcal NT)$, where the total $n$ is Poisson with mean
# $\mathcal N\theta T$. It is zero when no photon arrives, but it would never be negative, so nothing is
# clipped. It is unbiased, and its variance $\theta/(\mathcal NT)$ equals the bound. Dark counts change
# that: they must be subtracted, and the difference can be negative. Try `background = 0.01`.
#
# </details>
#
# **2.** How long does each readout need to measure $\theta$ to 10% at $C = 0.01$?
#
# <details>
# <summary>Solution</summary>
#
# Set $\theta^2J = 100$. By [(Theory 4)](#eq-j-hom-long) and [(Theory 6)](#eq-j-count-long), homodyne detection needs
# $T\approx800/C^2 = 8\times10^6$ and counting $T\approx800/C = 8\times10^4$. Find both in panels (a) and
# (d), where the error crosses $0.01$.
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
# <a id="eq-ou"></a>
# $$
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|}, \qquad S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# \tag{Theory 1}
# $$
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{Theory 2}
# $$
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y(\omega_m) + \frac{|\tilde Y_m|^2}{S_Y(\omega_m)}\Big].
# \tag{Theory 3}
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

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/methods/the-banded-engine",
    "chapters/exact_estimation",
)
