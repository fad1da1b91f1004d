# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: fa5addc7080d
#       format: 1
#       notes: b72de8c7b353
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Maximum likelihood
#
# No unbiased estimate can have a mean-square error (MSE) below $1/J$, the inverse of the Fisher
# information. This floor is the Cramér–Rao bound, and the maximum-likelihood estimate is sure to
# reach it only in the limit of much data. How close does it come in a finite record? This chapter
# mirrors Section III B of [the paper](#cite-sui_tsang), which simulates many experiments, or
# *trials*, to find out. Our "counting" is its SPC, and our "long-time" its SPLOT; see
# [the notation](#docs/notation).

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
# fmt: off
durations = [10, 32, 100, 320, 1e3, 3.2e3, 1e4,
             3.2e4, 1e5, 3.2e5, 1e6, 3.2e6, 1e7]  # observation times T
# fmt: on
dt = 0.01  # time between samples
signal = "ou"  # the signal as text: ou, oscillator, or a sum
efficiency = 1  # fraction of the photons that is detected
background = 0  # dark counts per mode
trials = 10_000  # simulated experiments at each point, at least
seed = 0  # seed of the random numbers
scheduler = None  # address of a Dask scheduler, to run on a cluster
checkpoint = None  # folder that keeps finished points, to resume a long run

# %% tags=["remove-input"]
# Import the library, and check the parameters.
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

# %% [markdown]
# ## Fig. 2, remade


# %% tags=["hide-input"]
# Simulate both readouts at each C and T, and estimate the variance in every trial.
def relative_errors(run):
    return run.estimates / run.experiment.signal.variance - 1


def standard_error(values):
    return values.std(ddof=1) / np.sqrt(values.size)


def refined(run, **options):
    """Repeat a run with more trials, if a few rare errors make up most of its MSE."""
    squares = relative_errors(run) ** 2
    # How many times more trials it needs than Gaussian errors would, up to 20.
    factor = min(round(squares.var() / squares.mean() ** 2 / 2), 20)
    more = factor * squares.size
    if factor <= 3 or more > 10**7:
        return run
    return ns.monte_carlo(run.experiment, run.readout, more, **options)


settings = dict(dt=dt, signal=signal, efficiency=efficiency, background=background)
points = [(snr, duration) for snr in snrs for duration in durations]
experiments = [ns.Experiment.from_snr(*point, **settings) for point in points]

runs = {}
with book.cluster(scheduler) as executor:
    options = dict(seed=seed, executor=executor, checkpoint=checkpoint)
    for readout in ("homodyne", "counting"):
        first_runs = ns.sweep(experiments, readout, trials, **options)
        runs[readout] = [refined(run, **options) for run in first_runs]

# %% tags=["hide-input"]
# The statistics of each run, with their 95% bootstrap intervals.
bootstrap = ns.Bootstrap(runs["homodyne"] + runs["counting"], seed=seed)


def with_interval(name, value, interval):
    return {name: value, f"{name}_low": interval.low, f"{name}_high": interval.high}


rows = []
for point, *pair in zip(points, runs["homodyne"], runs["counting"], strict=True):
    snr, duration = point
    homodyne_run, counting_run = pair
    ratio = homodyne_run.mse / counting_run.mse
    ratio = with_interval("mse_ratio", ratio, bootstrap.error_ratio(*pair))
    too_few = book.too_few_photons(counting_run.experiment, trials)
    for run in pair:
        row = {"snr": snr, "duration": duration, "readout": run.readout}
        row["trials"] = run.estimates.size
        row |= with_interval("mse", run.mse, bootstrap.interval(run, "mse"))  # (3.5)
        row["bound"] = run.bound  # 1 / J, from Eq. (3.3) or (3.4)
        interval = bootstrap.interval(run, "efficiency")  # which is bound / MSE
        row |= with_interval("estimator_efficiency", run.efficiency, interval)
        row["bias"] = run.bias  # Eq. (3.6)
        row["bias_error"] = standard_error(run.estimates)
        interval = bootstrap.interval(run, "bias_share")  # which is bias² / MSE
        row |= with_interval("bias_share", run.bias_share, interval)
        row |= ratio
        row["too_few_photons"] = too_few
        rows.append(row)

model = experiments[0].signal
theta = model.variance
table = book.publish(
    "maximum_likelihood", rows, **settings, variance=theta, seed=seed
)

# %% tags=["remove-input"]
# Say what was simulated, if it is not the paper's case.
papers_case = model == ns.OrnsteinUhlenbeck() and efficiency == 1 and background == 0
if not papers_case:
    say(
        rf"""
        **This is not the paper's case.** The signal is `{model}`, and only its overall variance
        $\theta$ is unknown. The detectors see a fraction $\eta$ = {number(efficiency, None)} of the
        photons, and the counters add $b$ = {number(background, None)} dark counts per mode. The
        likelihoods and the bounds allow for both. $C$ is $4\mathcal N$ times the peak of the
        spectrum, before any loss, and $T$ is in the same unit of time as the signal's rates.
        """
    )

# %% tags=["remove-input"]
# Say the answer.
homodyne = table[table.readout == "homodyne"]
counting = table[(table.readout == "counting") & ~table.too_few_photons]
longest = np.concatenate(
    [rows[rows.duration == durations[-1]] for rows in (homodyne, counting)]
)
text = f"""**At the longest time, $T$ = {number(durations[-1], None)}, the MSEs are
{book.span(longest["mse"] / longest["bound"])} times their bounds.**"""

if len(counting):
    weakest = counting[counting.snr == counting.snr.min()]
    wins = np.sum(weakest.mse_ratio_low > 1)
    losses = np.sum(weakest.mse_ratio_high < 1)
    if wins == len(weakest):
        verdict = "counting wins at every time shown"
    elif losses == len(weakest):
        verdict = "homodyne detection wins at every time shown"
    else:
        verdict = f"""counting clearly wins at {wins} of the {len(weakest)} times shown, and
        homodyne detection at {losses}"""
    promised = homodyne.bound[homodyne.snr == weakest.snr[0]][-1] / weakest.bound[-1]
    text += f""" **At the signal-to-noise ratio $C$ = {number(weakest.snr[0], None)}, {verdict}.**
    There the homodyne MSE is {book.span(weakest.mse_ratio)} times that of counting. The ratio of
    the long-time bounds is {number(promised)}."""
say(text)

if left_out := np.sum(homodyne.too_few_photons):
    say(
        f"""
        **At {left_out} of the {len(homodyne)} points hardly any trial caught a photon.** So few
        photons say nothing reliable about counting's error, and those points are left out of
        panels (d) to (f). They need more `trials`.
        """
    )


# %% tags=["hide-input", "drawing"]
# Draw Fig. 2.
def draw(panel, rows, column, i, snr, unit=1):
    """One curve, with its intervals."""
    if len(rows):
        ends = np.transpose([rows[f"{column}_low"], rows[f"{column}_high"]])
        style = book.colour(i, points=True) | {"label": f"$C$ = {snr:g}"}
        book.points(panel, rows.duration, rows[column] / unit, ends / unit, **style)


figure, panels = book.panels(2, 3, height=5.6, sharex=True)
mse_panels = {"homodyne": panels[0], "counting": panels[3]}
efficiency_panels = {"homodyne": panels[1], "counting": panels[4]}
bias_panel = panels[2]
ratio_panel = panels[5]
clearly_biased = homodyne[abs(homodyne.bias) > 3 * homodyne.bias_error]

for i, snr in enumerate(snrs):
    dashed = book.limit(i, f"C = {snr:g}")
    bounds = {}
    for readout, rows in (("homodyne", homodyne), ("counting", counting)):
        draw(mse_panels[readout], rows[rows.snr == snr], "mse", i, snr, theta**2)
        draw(
            efficiency_panels[readout],
            rows[rows.snr == snr],
            "estimator_efficiency",
            i,
            snr,
        )
        bounds[readout] = table.bound[(table.snr == snr) & (table.readout == readout)]
        mse_panels[readout].plot(durations, bounds[readout] / theta**2, **dashed)
    draw(bias_panel, clearly_biased[clearly_biased.snr == snr], "bias_share", i, snr)
    draw(ratio_panel, counting[counting.snr == snr], "mse_ratio", i, snr)
    ratio_panel.plot(durations, bounds["homodyne"] / bounds["counting"], **dashed)

bias_panel.set_ylabel("homodyne bias$^2$ / MSE")
ratio_panel.set_ylabel("MSE: homodyne / counting")
for panel in panels:
    panel.set(xscale="log", yscale="log", xlabel="$T$")
    panel.tick_params(labelbottom=True)

# %% tags=["hide-input", "drawing"]
# Give the two efficiencies one scale, and show Fig. 2.
drawn = np.concatenate([homodyne, counting])
lowest = min(0.9, 0.95 * drawn["estimator_efficiency_low"].min())
highest = max(1.1, 1.05 * drawn["estimator_efficiency_high"].max())
for readout, panel in efficiency_panels.items():
    mse_panels[readout].set_ylabel(rf"{readout} MSE / $\theta^2$")
    panel.set(ylabel=f"{readout} efficiency", ylim=(lowest, highest))
    panel.grid(axis="y", color="0.9", linewidth=0.5)
    panel.set_axisbelow(True)
for panel in (*efficiency_panels.values(), ratio_panel):
    panel.axhline(1, color="0.5", linewidth=0.7, zorder=1)
if not len(clearly_biased):
    bias_panel.set_ylim(0.001, 1)
    bias_panel.text(
        0.5, 0.5, "no clear bias", ha="center", transform=bias_panel.transAxes
    )

how_many = " to ".join(
    f"{n:,}" for n in sorted({table.trials.min(), table.trials.max()})
)
caption = f"""**Fig. 2 of the paper,** remade on our own grid, from {how_many} trials a point.
Homodyne detection: (a) the MSE; (b) the estimator's *efficiency*, which is the bound divided by the
MSE; (c) the share of the MSE that is due to bias, wherever the bias exceeds three standard errors.
Counting: (d) the MSE; (e) the efficiency. (f) The ratio of the two MSEs. Bars are 95% bootstrap
intervals from 10,000 replications."""
if len(durations) > 1:
    caption += " Dashed lines are the long-time bounds, and their ratio."
book.legend(figure, columns=5)
alt = "Six panels of mean-square error, efficiency, bias and error ratio against observation time."
book.show(figure, "maximum_likelihood", caption, alt)

# %% [markdown]
# Wherever panel (b) rises above 1, homodyne detection [beats its bound](#Beating-the-bound), and
# that lowers the ratio in panel (f). Where an MSE exceeds $\theta^2$, the error is larger than the
# variance that is sought, so even the winner has measured little.
#
# The figure is about *measuring* $\theta$; [detecting a signal](#chapters/detection) is another
# question. Which readout wins also depends on the dark counts, which the parameter `background`
# sets, and on [what the model leaves out](#docs/limits/what-the-model-leaves-out).
#
# ## One trial
#
# This section has an example of its own, which the parameters do not change, but for `seed` and
# `trials`. It follows one trial of the paper's case, with a weak signal, a long record and an ideal
# counter, to see why such a counter wins.
#
# ### From noise to data
#
# First we draw a signal. It must have the covariance [(3.1)](#eq-ou), which falls by the factor
# $e^{-\delta t}$ with each step. So each sample keeps that fraction of the one before, and gets a
# fresh random kick. The homodyne detector adds its shot noise to this signal. The spectrometer
# instead takes the signal's Fourier transform, and each counter draws a Poisson number. Nothing
# here assumes a long record.

# %% tags=["remove-input"]
# List the functions that simulate.
book.listing(paper.simulate_signal, paper.simulate_record, paper.simulate_counts)

# %%
C = 0.1
T = 4000
step = 0.05  # short enough for so weak a signal
flux = C / 8  # the true variance is 1
rng = np.random.default_rng(seed)

X = paper.simulate_signal(1, T, step, rng)
Y = paper.simulate_record(X, flux, step, rng)
N = paper.simulate_counts(X, flux, step, rng)
print(f"The record has {Y.size:,} samples. The counters saw {N.sum():.0f} photons.")

# %% [markdown]
# ### From data to an estimate
#
# Now forget $X$ and $\theta$, and keep only the data. For each value of $\theta$ we ask how
# probable those data would be. The answer is the *likelihood*, and the paper uses its long-time
# form: [(2.13)](#eq-whittle) for the record, and [(2.36)](#eq-count-likelihood) for the counts.
#
# Both need the spectrum $S_X$. Samples cannot tell the frequency $\omega$ from
# $\omega+2\pi/\delta t$, so the power at all such frequencies lands in the same mode. We therefore
# put in the spectrum of the *sampled* signal:
#
# <a id="eq-sampled-spectrum"></a>
# $$
# S_X(\omega_m) \;\to\; \sum_{j=-\infty}^{\infty} S_X\Big(\omega_m+\frac{2\pi j}{\delta t}\Big).
# \tag{Maximum likelihood 1}
# $$
#
# <a id="which-spectrum-to-fit"></a>The paper does not say which spectrum it fits, so this is
# [our reading](#chapters/errata/which-spectrum-is-fitted), and in a long record
# [the choice matters](#chapters/exact_estimation/which-spectrum). For the paper's signal the sum
# has a closed form.

# %% tags=["remove-input"]
# List the spectrum and the two likelihoods.
book.listing(
    paper.sampled_spectrum, paper.homodyne_likelihood, paper.counting_likelihood
)

# %% [markdown]
# The estimate $\check\theta$ is the value of $\theta\ge0$ at which the likelihood is highest.

# %% tags=["remove-input"]
# List the search for that value.
book.listing(paper.estimate, fold="The search for the highest peak")

# %%
log_likelihoods = {
    "homodyne": paper.homodyne_likelihood(Y, flux, step),
    "counting": paper.counting_likelihood(N, flux, T, step),
}
example = ns.Experiment.from_snr(C, T, step)

rows = []
estimates = {}
repeats = {}
for readout, log_likelihood in log_likelihoods.items():
    estimates[readout] = paper.estimate(log_likelihood, flux)
    # One trial may be lucky, so the engine repeats it many times.
    repeats[readout] = ns.monte_carlo(example, readout, min(trials, 10_000), seed)
    row = {"readout": readout, "estimate": estimates[readout]}
    row["trials"] = repeats[readout].estimates.size
    row["mse"] = repeats[readout].mse
    rows.append(row)

of_example = dict(snr=C, duration=T, dt=step, seed=seed)
one_trial = book.publish("maximum_likelihood_trial", rows, **of_example)

# %% tags=["hide-input"]
# The trial's data and the fitted spectra, averaged over bands of modes.
BANDS = 20
MODES = 250  # in each band


def band_means(per_mode):
    return per_mode[1 : 1 + BANDS * MODES].reshape(BANDS, MODES).mean(axis=1)


unit_spectrum = flux * paper.sampled_spectrum(example.frequencies, 1, step)
per_mode = {
    "omega": example.frequencies,
    "periodogram": 4 * flux * paper.periodogram(Y, step),  # in units of shot noise
    "periodogram_fit": 1 + 4 * estimates["homodyne"] * unit_spectrum,
    "counts": N,
    "counts_fit": 2 * estimates["counting"] * unit_spectrum,
}
means = {name: band_means(values) for name, values in per_mode.items()}
rows = [{name: means[name][band] for name in means} for band in range(BANDS)]

spectra = book.publish("maximum_likelihood_spectra", rows, **of_example)

# %% tags=["hide-input"]
# Each likelihood along the variance, and the histogram of many trials' estimates.
candidates = np.linspace(0, max(2.6, estimates["homodyne"] + 0.5), 105)
edges = candidates[::4]

curve_rows = []
histogram_rows = []
for readout, log_likelihood in log_likelihoods.items():
    highest = log_likelihood(estimates[readout])
    for candidate in candidates:
        row = {"readout": readout, "candidate": candidate}
        row["likelihood"] = np.exp(log_likelihood(candidate) - highest)
        curve_rows.append(row)

    found = repeats[readout].estimates
    in_bins, _ = np.histogram(found, edges)
    for low, high, count in zip(edges, edges[1:], in_bins, strict=False):
        row = {"readout": readout, "trials": found.size, "low": low, "high": high}
        row["share"] = count / found.size
        histogram_rows.append(row)

curves = book.publish("maximum_likelihood_curves", curve_rows, **of_example)
histogram = book.publish("maximum_likelihood_histogram", histogram_rows, **of_example)

# %% tags=["hide-input", "drawing"]
# Draw the one trial.
figure, (power, photons, likely, spread) = book.panels(2, 2, height=5)
for panel, readout, column in (
    (power, "homodyne", "periodogram"),
    (photons, "counting", "counts"),
):
    dots = book.colour(readout) | {"marker": "o", "linestyle": "", "clip_on": False}
    panel.plot(spectra.omega, spectra[column], **dots, label="_data")
    panel.plot(
        spectra.omega, spectra[f"{column}_fit"], "k", linewidth=1, label="_fit"
    )
    panel.set(xlabel=r"frequency $\omega$", ylim=(0, 1.2 * panel.get_ylim()[1]))
power.set_ylabel("periodogram / shot noise")
photons.set_ylabel("photons per mode")

for readout in log_likelihoods:
    style = book.colour(readout)
    curve = curves[curves.readout == readout]
    likely.plot(curve.candidate, curve.likelihood, **style, label=readout)
    bins = histogram[histogram.readout == readout]
    steps = [*bins.low, bins.high[-1]], [*bins.share, bins.share[-1]]
    spread.step(*steps, where="post", color=style["color"], label=f"_{readout}")
for panel in (likely, spread):
    panel.axvline(1, color="0.6", linewidth=0.8, zorder=0)
    panel.set_ylim(bottom=0)
likely.set(xlabel=r"variance $\theta$", ylabel="likelihood / its highest")
spread.set(xlabel="estimate", ylabel="share of the trials")

book.legend(figure)
caption = f"""One trial of the paper's case, at $C$ = {C} and $T$ = {T}. (a) The periodogram, which
is the record's power in each mode, and (b) the counts. Each dot is a mean over {MODES} modes, and
the fits are in black. (c) The two likelihoods. The grey line marks the true variance. (d) The
estimates from {one_trial.trials[0]:,} such trials."""
alt = """A periodogram that is nearly all shot noise, counts that fall to zero, and for counting a
much narrower likelihood and histogram than for homodyne detection."""
book.show(figure, "one_trial", caption, alt)

# %% tags=["remove-input"]
# Say what the one trial shows.
by_homodyne, by_counting = one_trial
say(
    f"""
    In (a) the signal is a bump of {percent(C)} on a floor of shot noise, whose scatter all but
    hides it. In (b) there is no floor: every photon came from the signal. In this trial homodyne
    detection estimates {by_homodyne.estimate:.2f} and counting {by_counting.estimate:.2f}, where
    the truth is 1. Either peak in (c) can land near the truth by luck, so look at (d). Over many
    trials of this example, the root-mean-square error is **{by_homodyne.mse**0.5:.2f} for homodyne
    detection and {by_counting.mse**0.5:.2f} for the ideal counter.**
    """
)

# %% [markdown]
# ## Many trials
#
# For each point of Fig. 2 we repeat the trial, and keep each error $\check\theta-\theta$.

# %% tags=["remove-input"]
# List the loop over trials.
book.listing(paper.monte_carlo)

# %% [markdown]
# From the errors we take the mean-square error and the bias:
#
# <a id="eq-mse"></a>
# $$
# \begin{gathered}
# \text{MSE} = \mathbb E\big[(\check\theta-\theta)^2\big], \\
# \text{bias} = \mathbb E[\check\theta]-\theta .
# \end{gathered}
# \tag{3.5, 3.6}
# $$
#
# An estimator's efficiency is $1/(J_\text{long}\,\text{MSE})$, so an efficiency of 1 means that its
# error equals the long-time bound. (The parameter `efficiency` is the detector's, and unrelated.)
# Where both estimators have an efficiency of 1, the ratio of their MSEs in
# [panel (f)](#chapters/errata/a-wrong-panel) is
#
# <a id="eq-error-ratio"></a>
# $$
# \frac{J^\text{count}_\text{long}}{J^\text{hom}_\text{long}}
# = \frac{J^\text{EC}_\text{long}}{J^\text{hom}_\text{long}} .
# \tag{3.7}
# $$
#
# The second form, with the quantum limit, holds without dark counts.

# %% tags=["remove-input"]
# List the statistics.
book.listing(paper.mse, paper.bias_share, paper.mse_ratio, paper.second_figure)

# %% [markdown]
# A mean over finitely many trials is itself uncertain. The *bootstrap* gives it an error bar, by
# drawing new sets of trials from those that we have, and seeing how far their means scatter. Its
# BCa form ("bias-corrected and accelerated") allows for a lopsided distribution, such as that of a
# squared error.

# %% tags=["remove-input"]
# List the bootstrap.
book.listing(paper.error_bar, fold="The bootstrap")

# %% [markdown]
# ### The same errors, for longer records
#
# The cost of that code grows with $T$, and a weak signal needs records of a billion samples. So
# Fig. 2 comes from `ns.sweep`, in the fast part of our library, the *engine*. The engine groups
# neighbouring modes into bands, and draws only each band's total, which is all that the likelihood
# needs. It [keeps the finite-time correlations](#docs/methods/the-banded-engine) between the modes,
# and a trial costs the same at any $T$. [Below](#Checks) we compare it with the code above.
#
# Like the paper, we run more trials where they are needed. In a short record of a weak signal, most
# of the error comes from rare trials, such as the few that catch a photon.
#
# ## Beating the bound
#
# How can an efficiency exceed 1? The paper says by bias, and rightly: the bound $1/J$ holds for
# unbiased estimators only. To find the bound for any estimator, take the *score*,
# $\partial_\theta\ln P$, whose variance is $J$. Its covariance with $\check\theta$ is
# $\partial_\theta\mathbb E[\check\theta] = 1+\text{bias}'$, where $\text{bias}'$ is the slope of
# the bias against the true $\theta$. The Cauchy–Schwarz inequality then gives
#
# <a id="eq-biased-bound"></a>
# $$
# \text{MSE} \ge \frac{(1+\text{bias}')^2}{J} + \text{bias}^2 .
# \tag{Maximum likelihood 2}
# $$
#
# Here $J$ is the information of the actual record, [(2.4)](#eq-j-hom), and not its long-time limit.
# The *size* of the bias can only raise this bound. **What lowers it is a bias that falls as
# $\theta$ grows, $\text{bias}'<0$.**
#
# And the bias does fall. An unbiased estimate would sometimes be negative. Maximum likelihood knows
# that a variance cannot be, and returns zero instead. This *clipping* biases the estimate upward,
# and less so the larger $\theta$ is. As a toy model, take a Gaussian estimate of mean $\theta$ and
# variance $1/J$, and replace its negative values by zero. With $z = \theta\sqrt J$, and $\Phi$ the
# normal distribution function,
#
# <a id="eq-clipped"></a>
# $$
# \begin{gathered}
# 1+\text{bias}' = \Phi(z), \\
# J\,\text{MSE} = \Phi(z) - z\Phi'(z) + z^2\Phi(-z).
# \end{gathered}
# \tag{Maximum likelihood 3}
# $$
#
# For large $z$ nothing is clipped, and the efficiency tends to 1. For small $z$ the estimates
# scatter far more widely than $\theta$. Half of them are then negative, and clipping takes nearly
# all the error out of those, so the efficiency tends to 2.
#
# To measure the real slope, we run each trial at two nearby variances with the same random numbers.

# %%
# The slope of the homodyne bias at each point of Fig. 2, and the bound that it sets.
rows = []
for point, e in zip(homodyne, experiments, strict=True):
    information = ns.fisher.homodyne(e)
    # A precise estimate is never clipped, so its slope needs fewer trials.
    fewer = 4 if theta**2 * information < 10 else 40
    slope_trials = max(min(trials, 100_000) // fewer, 10)
    slope = ns.bias_slope(e, slope_trials, seed)

    row = {"snr": point.snr, "duration": point.duration, "trials": slope_trials}
    row["information"] = information
    row["slope"] = slope.value
    row["slope_error"] = slope.standard_error
    row["biased_bound"] = (1 + slope.value) ** 2 / information + point.bias**2
    rows.append(row)

slopes = book.publish("maximum_likelihood_slopes", rows, **settings, seed=seed)

# %% tags=["hide-input"]
# The toy model, over the same range of the information θ²J = z².
measured = theta**2 / homodyne.bound
margin = max((measured.max() / measured.min()) ** 0.05, 2)
lowest = measured.min() / margin
highest = measured.max() * margin
if lowest < 1:
    highest = min(highest, 300)  # beyond which nothing is clipped

rows = []
for z in np.sqrt(np.geomspace(lowest, highest, 100)):
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    row = {"z": z, "slope": -ndtr(-z)}
    row["estimator_efficiency"] = 1 / (ndtr(z) - z * density + z**2 * ndtr(-z))
    rows.append(row)

toy = book.publish("maximum_likelihood_toy", rows)

# %% tags=["hide-input", "drawing"]
# Draw the slope and the efficiency beside the toy model's.
figure, (slope_panel, efficiency_panel) = book.panels(1, 2, height=3.4, sharex=True)
for i, snr in enumerate(snrs):
    own = homodyne.snr == snr
    style = book.colour(i, points=True) | {"label": f"$C$ = {snr:g}"}
    ends = [
        slopes.slope[own] + sign * 1.96 * slopes.slope_error[own] for sign in (-1, 1)
    ]
    book.points(
        slope_panel, measured[own], slopes.slope[own], np.transpose(ends), **style
    )
    efficiency_panel.semilogx(
        measured[own], homodyne.estimator_efficiency[own], **style
    )
    dashed = book.limit(i, "") | {"label": f"_ceiling, C = {snr:g}"}
    efficiency_panel.plot(
        measured[own], (homodyne.bound / slopes.biased_bound)[own], **dashed
    )

grey = {"color": "0.85", "linewidth": 5, "zorder": 0, "label": "toy model"}
slope_panel.plot(toy.z**2, toy.slope, **grey)
efficiency_panel.plot(toy.z**2, toy.estimator_efficiency, **grey)
for panel in (slope_panel, efficiency_panel):
    panel.set_xlabel(r"information $\theta^2 J^\mathrm{hom}_\mathrm{long}$")
    panel.set_xlim(lowest, highest)
slope_panel.set_ylabel("slope of the bias")
efficiency_panel.set_ylabel("homodyne efficiency")

caption = """Why homodyne detection can beat its bound. (a) The slope of the bias, with 95%
intervals. (b) The efficiency."""
if len(durations) > 1:
    caption += (
        " Dashed lines are the ceilings that the bound for a biased estimate sets."
    )
book.legend(figure, columns=5)
alt = "The slope of the bias and the homodyne efficiency against the information, with a toy model."
book.show(figure, "clipping", caption, alt)

# %% tags=["remove-input"]
# Say where the bound is beaten.
mse_error = (homodyne.mse_high - homodyne.mse_low) / (2 * 1.96)
falling = slopes.slope < -3 * slopes.slope_error
beaten = homodyne[falling & (homodyne.mse < homodyne.bound - 3 * mse_error)]
text = rf"""At {len(beaten)} of the {len(homodyne)} points of Fig. 2, a falling bias takes the
homodyne MSE clearly below $1/J_\text{{long}}$."""
if len(beaten):
    best = beaten[beaten.mse.argmin()]
    share = (abs(best.bias) + 2 * best.bias_error) ** 2 / best.mse
    text += f""" The most precise of them has $C$ = {number(best.snr, None)} and
    $T$ = {number(best.duration, None)}. Its efficiency is {best.estimator_efficiency:.2f}, while
    the bias makes up at most {percent(share)} of its MSE."""
say(text)

# %% [markdown]
# The slope of the bias enters [(Maximum likelihood 2)](#eq-biased-bound) to first order, and its
# size only to second order. So the efficiency can stay above 1 after the bias has become too small
# to see in Fig. 2(c).
#
# The toy model needs many modes, since only their sum makes the estimate Gaussian. In a record of a
# few decay times there are few modes. The estimate is then now and again far too large, and the
# efficiency drops below the toy model's.
#
# ## Checks
#
# Does the engine give the errors that `paper.py` does, record by record?

# %% tags=["hide-input"]
# For each C, paper.py repeats the shortest record that holds enough photons.
PLAIN_TRIALS = 200
MOST_SAMPLES = 10_000  # a trial then takes a few milliseconds
FEWEST_PHOTONS = 15  # in all those trials, for an interval that can be trusted
PANELS = {"homodyne": "(a) homodyne MSE", "counting": "(d) counting MSE"}
rng = np.random.default_rng(seed)

rows = []
for snr in snrs:
    short = [T for T in durations if round(T / dt) <= MOST_SAMPLES]
    bright = [T for T in short if PLAIN_TRIALS * snr * T / 8 >= FEWEST_PHOTONS]
    if not (papers_case and bright):
        continue
    figure_point = paper.second_figure(snr, bright[0], dt, PLAIN_TRIALS, rng)
    for readout, panel in PANELS.items():
        mse, low, high = figure_point[panel]
        run = runs[readout][points.index((snr, bright[0]))]
        squares = relative_errors(run) ** 2
        # Few trials can miss the rare large errors, and their interval is then too short.
        error = max((high - low) / (2 * 1.96), squares.std() / np.sqrt(PLAIN_TRIALS))
        row = {"snr": snr, "duration": bright[0], "readout": readout}
        row |= {"plain": mse, "plain_low": low, "plain_high": high, "engine": run.mse}
        row["difference"] = (mse - run.mse) / np.hypot(error, standard_error(squares))
        rows.append(row)

plain = book.publish(
    "maximum_likelihood_plain", rows, dt=dt, trials=PLAIN_TRIALS, seed=seed
)

# %% tags=["remove-input"]
# Say whether the two ways agree.
if len(plain):
    rows = []
    for row in plain:
        interval = book.span([row.plain_low, row.plain_high], 2)
        place = [number(row.snr, None), number(row.duration, None), row.readout]
        rows.append([*place, f"{number(row.plain)} ({interval})", row.engine])
    headings = [
        "$C$",
        "$T$",
        "Readout",
        "MSE by `paper.py` (95% interval)",
        "By the engine",
    ]
    book.table(headings, rows)
    largest = abs(plain.difference).max()
    verdict = (
        "as chance allows" if largest < 4 else "**more than chance should allow**"
    )
    say(
        f"""
        These {len(plain)} errors from `paper.py`, of {PLAIN_TRIALS} trials each, differ from the
        engine's by at most {largest:.1f} standard errors, {verdict}.
        """
    )
elif papers_case:
    say(
        "**There are no points from `paper.py`:** these records are too long for it, or too faint."
    )
else:
    say("**There are no points from `paper.py`,** which knows only the paper's case.")

# %% tags=["hide-input"]
# Three more checks: on the one trial, on the biased bound, and on the long-time bound.
from_engine = [
    ns.estimate(example, "homodyne", Y),
    ns.estimate(example, "counting", N),
]

bound_error = 2 * abs(1 + slopes.slope) * slopes.slope_error / slopes.information
impossible = homodyne.mse < slopes.biased_bound - 4 * np.hypot(mse_error, bound_error)

at_longest = homodyne.duration == durations[-1]
settled = slopes.information[at_longest] * homodyne.bound[at_longest]

# %% tags=["remove-input"]
# Say what those checks find.
same = book.agreement(np.add(from_engine, 1), one_trial.estimate + 1, 1e-4)
text = (
    f"For the one trial above, the estimates of `paper.py` and of the engine {same}."
)
if impossible.any():
    text += f""" At {impossible.sum()} points the homodyne MSE is below the bound for a biased
    estimate, by **more than chance should allow**."""
else:
    text += " No homodyne MSE is clearly below the bound for a biased estimate."
if abs(settled - 1).max() > 0.05:
    text += f""" **The long-time bounds do not yet hold here.** Even at the longest time, the
    homodyne information is {book.span(settled)} times its long-time limit. The record is too short
    for that limit, or `dt` is too coarse."""
say(text)

# %% [markdown]
# ## Exercises
#
# Both are for the paper's case.
#
# **1.** At $C = 0.01$ and $T = 1000$, the counting estimate is also often zero. Why does its
# efficiency stay near 1? What do dark counts change?
#
# <details>
# <summary>Solution</summary>
#
# When photons are rare the estimate is $n/(\mathcal NT)$, where the total count $n$ is Poisson with
# mean $\mathcal N\theta T$. The estimate is zero when no photon arrives, but it would never be
# negative, so nothing is clipped. It is unbiased, and its variance $\theta/(\mathcal NT)$ equals
# the bound.
#
# With dark counts, their mean must be subtracted from $n$, and the difference can be negative. Then
# counting's estimate is clipped too, and beats its bound, which the dark counts have raised.
#
# ```python
# import noisespec as ns
#
# for dark in (0, 0.01):
#     e = ns.Experiment.from_snr(0.01, 1000, background=dark)
#     run = ns.monte_carlo(e, "counting", trials=4000)
#     print(f"bound {run.bound:.1g}, MSE {run.mse:.1g}")
# # Prints:
# # bound 0.8, MSE 0.8
# # bound 8, MSE 5
# ```
#
# </details>
#
# **2.** How long does each ideal readout need to measure $\theta$ to 10% at $C = 0.01$?
#
# <details>
# <summary>Solution</summary>
#
# Set $\theta^2J = 100$. By [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long), homodyne
# detection needs $T\approx800/C^2$ and counting $T\approx800/C$. Find both in Fig. 2(a) and (d),
# where the error crosses $0.01$.
#
# ```python
# from noisespec import paper
#
# for J in (paper.homodyne_long_time, paper.counting_long_time):
#     print(f"T = {100 / J(theta=1, flux=0.01 / 8, T=1):.1e}")
# # Prints:
# # T = 8.1e+06
# # T = 8.0e+04
# ```
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`maximum_likelihood`** is all of Fig. 2, with a row for each `snr`, `duration` and `readout`.
# Here `trials` is the number that this row has, and `variance` is the true variance θ.
#
# - `mse`, `mse_low`, `mse_high`: the mean-square error of the estimated variance, and the ends of
#   its 95% bootstrap interval. Every `_low` and `_high` in this table is such an end.
# - `bound`: the long-time Cramér–Rao bound on that error.
# - `estimator_efficiency`, `estimator_efficiency_low`, `estimator_efficiency_high`: the bound
#   divided by the MSE.
# - `bias`, `bias_error`: the mean estimate less the true variance, and its standard error.
# - `bias_share`, `bias_share_low`, `bias_share_high`: the squared bias divided by the MSE.
# - `mse_ratio`, `mse_ratio_low`, `mse_ratio_high`: the homodyne MSE divided by that of counting.
#   Both rows of a point have it.
# - `too_few_photons`: true, in both rows of a point, if hardly any trial caught a photon. Do not
#   trust the counting row or the ratio then.
#
# **`maximum_likelihood_slopes`** has a row for each `snr` and `duration`, for homodyne detection.
#
# - `information`: the Fisher information of the finite record, Eq. (2.4).
# - `slope`, `slope_error`: the slope of the bias against the true variance, and its standard error.
# - `biased_bound`: the lowest MSE that an estimate with this bias and slope can have.
#
# **`maximum_likelihood_toy`** is the toy model of a clipped Gaussian estimate.
#
# - `z`: the true variance divided by the standard deviation of the estimate before clipping.
# - `slope`, `estimator_efficiency`: as above.
#
# **`maximum_likelihood_plain`** compares `paper.py` with the engine, in the paper's case only.
#
# - `plain`, `plain_low`, `plain_high`: the MSE from `paper.py`, and its 95% interval.
# - `engine`: the MSE in Fig. 2.
# - `difference`: the first MSE less the second, in standard errors.
#
# **`maximum_likelihood_trial`** is the section "One trial", with a row for each `readout`.
#
# - `estimate`: the estimate of the variance in that one trial.
# - `mse`: the mean-square error over many such trials.
#
# **`maximum_likelihood_spectra`** has that trial's data, with a row for each band of modes.
#
# - `omega`: the band's mean angular frequency.
# - `periodogram`, `periodogram_fit`: the record's power in units of the shot noise, and its fit.
# - `counts`, `counts_fit`: the photons in each pair of sidebands, and their fit.
#
# **`maximum_likelihood_curves`** has that trial's two likelihoods.
#
# - `candidate`, `likelihood`: a value of the variance, and its likelihood divided by the highest.
#
# **`maximum_likelihood_histogram`** has the estimates of many such trials.
#
# - `low`, `high`, `share`: the ends of a bin, and the fraction of the estimates that fall in it.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-ou"></a>
# $$
# \begin{gathered}
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|},\\
# S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# \end{gathered}
# \tag{3.1}
# $$
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{2.4†}
# $$
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y + \frac{|\tilde Y_m|^2}{S_Y}\Big].
# \tag{2.13†}
# $$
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
# <a id="eq-count-likelihood"></a>
# $$
# \begin{aligned}
# -\ln P = \sum_{m\ge0}\big[&k_m\ln(1+x_m)\\
# &+N_m\ln(1+1/x_m)\big].
# \end{aligned}
# \tag{2.36†}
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
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/notation",
    "chapters/detection",
    "docs/limits/what-the-model-leaves-out",
    "chapters/errata/which-spectrum-is-fitted",
    "chapters/exact_estimation/which-spectrum",
    "chapters/errata/a-wrong-panel",
    "docs/methods/the-banded-engine",
)
