# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 10bfbeba9f5a
#       format: 1
#       notes: bb5093fb1c12
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Detection
#
# The paper asks how well the variance $\theta$ of a signal can be measured. The searches that
# motivate it have an earlier question: is there a signal at all? And if none is seen, how large
# could it still be?

# %% tags=["parameters"]
snrs = [2]  # signal-to-noise ratios C, after any loss; the smallest is also simulated
durations = [20, 1e7]  # range of T for the upper limits; the shortest is simulated
dt = 0.1  # time between samples
signal = "ou"  # the signal as text: ou, oscillator, or a sum
backgrounds = [1e-4, 1e-2]  # dark counts per mode
false_alarm = 2.8665e-7  # chance of claiming an absent signal; five sigma by default
miss = 0.05  # chance of missing a signal that is there
level = 0.95  # confidence level of the upper limits
trials = 10_000  # simulated records with the signal; at most 50,000 are used
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np
from scipy.special import bdtr, betaincinv, ndtri

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

(snrs, durations, dt, signal, backgrounds,
 false_alarm, miss, level, trials, seed) = book.check(
    "detection",
    snrs=snrs,
    durations=durations,
    dt=dt,
    signal=signal,
    backgrounds=backgrounds,
    false_alarm=false_alarm,
    miss=miss,
    level=level,
    trials=trials,
    seed=seed,
)  # fmt: skip

# %% tags=["hide-input"]
# The time that each detector needs to find the signal, at each C.
settings = dict(dt=dt, signal=signal)
curve_snrs = [1e-4, 1e-3, 0.01, 0.1, 1.0, 10.0]  # for the figure

# A detector is a readout, with its dark counts per mode.
detectors = [("homodyne", 0.0), ("counting", 0.0)]
for background in backgrounds:
    if background > 0:
        detectors.append(("counting", background))

rows = []
for snr in sorted({*curve_snrs, *snrs}):
    for readout, background in detectors:
        # We solve for the duration, so the one given here plays no part.
        e = ns.Experiment.from_snr(snr, 1, background=background, **settings)
        row = {"snr": snr, "readout": readout, "background": background}
        row["time"] = ns.detection.time_needed(e, readout, false_alarm, miss)

        # For comparison, how fast the detector measures the variance of a long record.
        if readout == "homodyne":
            row["information_rate"] = ns.splot.homodyne(e) / e.duration  # Eq. (3.3)
        else:
            row["information_rate"] = ns.splot.counting(e) / e.duration  # Eq. (3.4)
        rows.append(row)

times = book.publish(
    "detection", rows, **settings, false_alarm=false_alarm, miss=miss
)

# %% tags=["remove-input"]
# Say the answer.
EXAMPLE_SNR = 0.01
homodyne, perfect, *noisy = times[times.snr == EXAMPLE_SNR]
text = f"""Take the book's example of a weak signal, with the signal-to-noise ratio
$C$ = {EXAMPLE_SNR}. **A perfect photon counter detects it {number(homodyne.time / perfect.time)}
times as fast as homodyne detection does.** At measuring its variance, the counter is
{number(perfect.information_rate / homodyne.information_rate)} times as fast."""
if noisy:
    noisiest = noisy[-1]
    text += f""" With $b$ = {number(noisiest.background, None)} dark counts in each optical mode,
    the counter detects the signal **{number(homodyne.time / noisiest.time)} times** as fast as
    homodyne detection does."""
    if noisiest.time > homodyne.time:
        text += " So with that many dark counts, homodyne detection wins."
say(text)


# %% tags=["hide-input", "drawing"]
# Name the detectors, and give each one a style for all three figures.
def name_of(readout, background):
    if background == 0:
        return readout
    return f"{readout}, $b$ = {number(background, None)}"


def rows_of(table, readout, background):
    return table[(table.readout == readout) & (table.background == background)]


def logarithmic_figure(xlabel, ylabel):
    figure, (panel,) = book.panels(1, 1, height=3.5)
    panel.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
    panel.minorticks_off()
    return figure, panel


MARKERS = "osD^vPX"
styles = {}
for i, (readout, background) in enumerate(detectors):
    style = book.colour(readout) | {"linestyle": "-", "linewidth": 1.2}
    style["marker"] = MARKERS[i % len(MARKERS)]
    style["label"] = name_of(readout, background)
    if background > 0:  # the more dark counts, the shorter the dashes
        style |= {"linestyle": (0, (8 / i**2 + 0.5, 1.5)), "mfc": "white"}
    styles[readout, background] = style

# %% tags=["hide-input", "drawing"]
# Draw the time to detect against C.
curves = times[np.isin(times.snr, curve_snrs)]
figure, panel = logarithmic_figure("$C$", "time to detect")
for detector in detectors:
    curve = rows_of(curves, *detector)
    panel.plot(curve.snr, curve.time, **styles[detector])

leads = rows_of(curves, "homodyne", 0).time / rows_of(curves, "counting", 0).time
caption = f"""The time $T$ needed to detect the signal, if the chance of missing it may be
{number(100 * miss, None)}% and that of a false alarm {number(false_alarm)}. A perfect counter is
{number(leads[0])} times as fast as homodyne detection at $C$ = {number(curve_snrs[0], None)}, and
{number(leads[-1])} times as fast at $C$ = {number(curve_snrs[-1], None)}."""
book.legend(figure)
alt = """The time to a detection against the signal-to-noise ratio, for homodyne detection and for
counting with and without dark counts."""
book.show(figure, "time_to_detect", caption, alt)

# %% tags=["remove-input"]
# Show the times at the values of C that the parameters ask for.
say("Here is the same time at each $C$ in the parameter `snrs`:")
rows = []
for detector in detectors:
    own = rows_of(times[np.isin(times.snr, snrs)], *detector)
    rows.append([name_of(*detector), *own.time])
book.table(["Readout", *(f"$T$ at $C$ = {number(snr, None)}" for snr in snrs)], rows)

# %% [markdown]
# Why is the counter so far ahead? A homodyne detector must find a little more noise on top of the
# shot noise. A perfect counter, one with no dark counts, waits in the dark for a single click. Dark
# counts give the counter a noise of its own. We will see that **for a weak signal, homodyne
# detection wins once there is more than $\tfrac18$ of a dark count per mode.**
#
# > **Note.** The paper does not treat detection. [Tsang (2022)](#cite-tsang2022) shows that
# > counting, after any squeezing is undone, is the best way to detect, and far ahead of homodyne
# > detection. The statistical methods here are standard. The results at finite time and those with
# > dark counts are ours, with no claim to novelty.
#
# ## Three tests
#
# We must choose between two hypotheses. Either there is no signal, or there is one with a known
# spectrum and the variance $\theta$. Call the probability of the data $P_0$ under the first
# hypothesis, and $P_\theta$ under the second. A *test* reduces the data to one number $\ell$, its
# *statistic*, and claims a signal if $\ell$ exceeds a threshold. It can err in two ways.
#
# - A **false alarm** claims a signal that is not there. Physicists usually ask that its probability
#   $P_\text{fa}$ be "five sigma". That is the chance that a normal variable lies over five standard
#   deviations above its mean, about three in ten million.
# - A **miss** overlooks a signal that is there. Its probability is $P_\text{miss}$.
#
# A higher threshold gives fewer false alarms and more misses. For a given $P_\text{fa}$, which
# statistic gives the fewest misses? By the Neyman–Pearson lemma it is the *likelihood ratio*
# $P_\theta/P_0$, or any increasing function of that ratio.
#
# The ratio is simplest in [the eigenmodes](#chapters/eigenmodes) of the signal's covariance matrix
# $\Gamma$, because the signal's amplitudes in those modes are independent, however short the record
# is. Let $\phi_j$ be the variance of amplitude $j$, in units of the shot noise. The $\phi_j$ are
# the eigenvalues of $4\mathcal N\delta t\,\Gamma$, where $\mathcal N$ is the photon flux.
# Eigenmode $j$ holds $\phi_j/4$ photons on average, so in all the signal scatters
#
# <a id="eq-signal-photons"></a>
# $$
# \bar N = \tfrac14\sum_j\phi_j = \mathcal N\theta T
# \tag{Detection 1}
# $$
#
# photons out of the carrier. For the paper's Ornstein–Uhlenbeck (OU) signal, $\bar N = CT/8$. In
# this chapter both readouts lose the same fraction of the light, and $\mathcal N$ and $C$ refer to
# the light that is left.
#
# ### A perfect counter: any photon
#
# Without a signal, no light is left once the carrier is removed. So one click proves that there is
# a signal, and $P_\text{fa} = 0$. The signal is missed only if no photon comes. How likely is that?
#
# Write the signal's amplitude in eigenmode $j$ as $\sqrt{\phi_j}\,\chi_j$, where the $\chi_j$ are
# independent standard normal variables. Given these amplitudes, the total count is Poisson with the
# mean $\sum_j\phi_j\chi_j^2/4$, and the chance of no photon is $\prod_j\exp(-\phi_j\chi_j^2/4)$.
# Now average each factor over its $\chi_j$, with the Gaussian integral
# $\mathbb E\,e^{u\chi^2} = (1-2u)^{-1/2}$:
#
# <a id="eq-no-photon"></a>
# $$
# P_\text{miss} = \prod_j\big(1+\tfrac12\phi_j\big)^{-1/2} = e^{-\Lambda(C/2)/2}.
# \tag{Detection 2}
# $$
#
# Here $\Lambda(C) = \sum_j\ln(1+\phi_j)$, and $\Lambda(C/2)$ is the same sum with each $\phi_j$
# halved. The result is exact at every $T$. If every $\phi_j$ is small, it becomes the Poisson value
# $e^{-\bar N}$.
#
# This test uses only the total count, so a single detector could replace the spectrometer. But none
# of the carrier may reach that detector, and [removing it takes filters](#chapters/spectrometer).
#
# ### Homodyne detection
#
# Let $y_j$ be the record's amplitude in eigenmode $j$, in units of the shot noise. It is Gaussian,
# with the variance $1$ without the signal and $1+\phi_j$ with it. Dividing the two probability
# densities gives $2\ln(P_\theta/P_0) = \ell-\Lambda(C)$, where
#
# <a id="eq-homodyne-test"></a>
# $$
# \ell = \sum_j\frac{\phi_j}{1+\phi_j}\,y_j^2 .
# \tag{Detection 3}
# $$
#
# Since $\Lambda$ does not depend on the data, this $\ell$ is the best statistic. It adds up the
# record's energy, and gives most weight to the modes in which the signal should be. The library
# [computes its distribution exactly](#docs/methods/detection).
#
# ### A counter with dark counts: a weighted count
#
# Now let each optical mode gain a Poisson number of dark counts, with a known mean $b$. One click
# then proves nothing. But a click at a frequency where the signal is strong is better evidence than
# a click elsewhere, so we use the spectrometer's separate counts $N_m$.
#
# The count $N_m$ is the number of photons in the two sidebands at $\pm\omega_m$. By
# [(2.32–2.35)](#eq-bose-einstein), the signal gives it the mean $x_m = 2\mathcal NS_X(\omega_m)$,
# and the dark counts of the two sidebands add $2b$. Suppose for a moment that the counts are
# independent and Poisson. A Poisson probability depends on its mean through the factor
# $\text{mean}^{N_m}$, and through another that does not involve the data. So each click at
# $\pm\omega_m$ multiplies the likelihood ratio by $(2b+x_m)/2b$. The logarithm of the product is
#
# <a id="eq-weighted-count"></a>
# $$
# \ell = \sum_mN_m\ln\Big(1+\frac{x_m}{2b}\Big).
# \tag{Detection 4}
# $$
#
# The counts are not really Poisson: the signal's brightness is random, so its photons come in
# bunches. This statistic is therefore the best only for a weak signal, $x_m\ll1$. The library uses
# it for any signal, and allows for the bunching and the finite time when it computes how often the
# test errs.
#
# ## How long to five sigma?
#
# For a weak signal, a perfect counter must wait until $e^{-\bar N}$ has fallen to the allowed
# $P_\text{miss}$. If 5% of signals may be missed, it needs $\bar N = 3$ photons on average, however
# rare the false alarms must be.
#
# The other two tests need a long record to find a weak signal. Their statistic $\ell$ is then a sum
# of very many small terms, and so is nearly normal. Say that the signal raises the mean of $\ell$
# by $z$ standard deviations. The threshold must fit between the two means. It has to lie
# $z_\text{fa}$ standard deviations above the mean without the signal, and $z_\text{miss}$ below the
# mean with the signal. Here $\Phi(-z_\text{fa}) = P_\text{fa}$ and
# $\Phi(-z_\text{miss}) = P_\text{miss}$, where $\Phi$ is the normal distribution function. So we
# need $z = z_\text{fa}+z_\text{miss}$, which for five sigma and 5% of misses is $5+1.64$.
#
# What $z$ does a signal give? Its square $z^2$ is the squared shift of the mean of $\ell$, divided
# by the variance of $\ell$.
#
# - **Homodyne detection**, with $\phi_j\ll1$. The statistic [(Detection 3)](#eq-homodyne-test)
#   becomes $\sum\phi_jy_j^2$. Each $y_j^2$ has the variance 2, and the signal raises its mean by
#   $\phi_j$. So the shift is $\sum\phi_j^2$, the variance is $2\sum\phi_j^2$, and
#   $z^2 = \tfrac12\sum\phi_j^2$. In a long record the eigenmodes are a cosine and a sine at each
#   $\omega_m$, both with $\phi = 2x_m$. Therefore $z^2 = 4\sum x_m^2$.
# - **Counting with dark counts**, with $x_m\ll b$. The statistic
#   [(Detection 4)](#eq-weighted-count) becomes $\sum N_mx_m/2b$. Each $N_m$ has the variance $2b$,
#   and the signal raises its mean by $x_m$. So the shift and the variance are both
#   $\sum x_m^2/2b$, and therefore $z^2 = \sum x_m^2/2b$.
#
# Both results contain $\sum x_m^2$. The frequencies $\omega_m$ are $2\pi/T$ apart, so we can turn
# this sum into an integral:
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
# The second line defines the signal's *bandwidth* $\Delta\nu$. For a flat band it is the width in
# hertz, with both sidebands counted. For the OU signal it is the decay rate. In effect the signal's
# photons are spread over $T\Delta\nu$ optical modes. Put the sum into each $z^2$, and solve for the
# number of photons that a detection needs:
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
# The signal's band holds $bT\Delta\nu$ dark counts, and this number scatters by its square root.
# The middle line says that the signal's photons must be $z$ times that scatter. The last line is
# the middle line with $b = \tfrac18$. So **shot noise hides a weak signal as much as one eighth of
# a dark count per mode would.**
#
# Since $\bar N$ is proportional to $CT$, the time to detect grows as $1/C$ for a perfect counter,
# as $b/C^2$ with dark counts, and as $1/(8C^2)$ for homodyne detection. So for a very weak signal,
# a counter with dark counts is $1/(8b)$ times as fast as homodyne detection, and a still weaker
# signal does not raise this factor. If the counter alone loses light, and registers only the
# fraction $\eta_\text{c}$ of its photons, the factor is $\eta_\text{c}^2/(8b)$.
#
# For the OU signal, five sigma and 5% of misses, the times from [(Detection 6)](#eq-photons-needed)
# are good to 10% if $C\le0.1$. The middle line also needs $C\le b$. A stronger signal takes longer
# than these formulas say. The opening figure does not rely on them: it uses
# `ns.detection.time_needed`, which assumes neither a weak signal nor a normal $\ell$.
#
# ## If nothing is seen
#
# A search that finds nothing reports an *upper limit* on $\theta$. Suppose that the statistic came
# out as $\ell_\text{seen}$. A large signal would almost always have given a larger value. So for a
# 95% limit, we might rule out every $\theta$ for which the chance
# $P_\theta(\ell\le\ell_\text{seen})$ is under 5%.
#
# But in one search out of twenty, the noise happens to be so low that this would rule out even
# $\theta = 0$. The usual remedy, known in particle physics as CL$_s$, is to divide by the chance of
# so low an $\ell$ without a signal. At the confidence level $P_\text{cl}$, the limit is then the
# $\theta$ that solves
#
# <a id="eq-upper-limit"></a>
# $$
# \frac{P_\theta(\ell\le\ell_\text{seen})}{P_0(\ell\le\ell_\text{seen})} = 1-P_\text{cl}.
# \tag{Detection 7}
# $$
#
# The ratio is 1 at $\theta = 0$, so the limit is always above zero. The division can only raise the
# limit, so the chance of ruling out the true variance is still at most $1-P_\text{cl}$. The weights
# in $\ell$ themselves depend on $\theta$. We fix them before we look at the data, at a $\theta$
# close to the limit that we expect.
#
# ### What limit to expect
#
# To forecast a limit, suppose that there is no signal, and put the median of $\ell$ in place of
# $\ell_\text{seen}$.
#
# - **A perfect counter** sees no photon. The denominator of [(Detection 7)](#eq-upper-limit) is 1,
#   and in a long record the numerator is $e^{-\bar N}$. So the limit on the signal's photons is
#   $\bar N = -\ln(1-P_\text{cl})$, however long we watch.
# - **With dark counts or shot noise**, $\ell$ is normal in a long record. The denominator is
#   $\tfrac12$, by the definition of a median. A signal that raises the mean of $\ell$ by $z$
#   standard deviations makes the numerator $\Phi(-z)$. So the limit is the signal with
#   $z = z_\text{cl}$, where $\Phi(-z_\text{cl}) = (1-P_\text{cl})/2$. The last two lines of
#   [(Detection 6)](#eq-photons-needed) give its number of photons.
#
# Divide by $\mathcal NT$ to turn a number of photons into a variance. **A perfect counter's limit
# on $\theta$ falls as $1/T$, and the homodyne limit as $1/\sqrt T$.** A real counter's limit falls
# as $1/T$ at first, and as $1/\sqrt T$ once it has collected many dark counts. We call the bend
# between these two laws the *knee*. Setting the two limits equal gives the number of dark counts in
# the signal's band at the knee:
#
# <a id="eq-knee"></a>
# $$
# bT\Delta\nu = \Big[\frac{\ln(1-P_\text{cl})}{z_\text{cl}}\Big]^2 .
# \tag{Detection 8}
# $$

# %%
# For a faint signal, θ²J of homodyne detection is the z² of (Detection 6): 8N²/(TΔν).
faint = ns.Experiment.from_snr(1e-9, 1, **settings)
bandwidth = 8 * faint.flux**2 * faint.duration / ns.splot.homodyne(faint)

z_level = -ndtri((1 - level) / 2)
knee_counts = (np.log(1 - level) / z_level) ** 2  # Eq. (Detection 8)


def limit_on_snr(readout, background, duration, level, settings):
    """The median upper limit on C, when there is no signal."""
    e = ns.Experiment.from_snr(1, duration, background=background, **settings)
    variance = ns.detection.upper_limit(e, readout, level=level)  # Eq. (Detection 7)
    return variance / e.signal.variance  # since e's own variance gives C = 1


longest = max(durations[-1], 100 * durations[0])  # far enough to show a slope
rows = []
for readout, background in detectors:
    for samples in np.round(np.geomspace(durations[0], longest, 6) / dt):
        duration = samples * dt
        row = {"readout": readout, "background": background, "duration": duration}
        row["limit"] = limit_on_snr(readout, background, duration, level, settings)
        if background > 0:
            row["knee_time"] = knee_counts / (background * bandwidth)
        rows.append(row)

limits = book.publish("detection_limits", rows, **settings, level=level)

# %% tags=["hide-input", "drawing"]
# Draw the upper limits against T.
figure, panel = logarithmic_figure("$T$", "upper limit on $C$")
knees = []
for readout, background in detectors:
    curve = rows_of(limits, readout, background)
    panel.plot(curve.duration, curve.limit, **styles[readout, background])
    if background > 0 and curve.duration[0] < curve.knee_time[0] < curve.duration[-1]:
        knees.append(curve.knee_time[0])

caption = (
    f"The median {number(100 * level, None)}% upper limit when there is no signal."
)
for knee in knees:
    panel.axvline(knee, color="0.6", linewidth=0.7)
if knees:
    caption += " A grey line marks the knee of a counter with dark counts."
book.legend(figure)
alt = "Upper limits against time, for homodyne detection and for each counter."
book.show(figure, "upper_limits", caption, alt)

# %% tags=["hide-input"]
# How much a few dark counts in the signal's band raise the limit of a long record.
MODES = 1e4  # in the band, TΔν; with so many, only the total of dark counts matters
duration = round(MODES / bandwidth / dt + 1) * dt

rows = []
for dark_counts in (0.0, 0.1, knee_counts):
    background = dark_counts / (bandwidth * duration)
    row = {"dark_counts": dark_counts, "background": background}
    row["limit"] = limit_on_snr("counting", background, duration, level, settings)
    rows.append(row)

few_counts = book.publish(
    "detection_knee", rows, duration=duration, **settings, level=level
)

# %% tags=["remove-input"]
# Say how few dark counts an upper limit can bear.
no_counts, a_tenth, at_knee = few_counts
say(
    f"""
    The knee lies at {number(at_knee.dark_counts, 2)} dark counts. By then, the limit from a long
    record is already {percent(at_knee.limit / no_counts.limit - 1)} above that of a perfect
    counter. **To keep the $1/T$ law, allow about a tenth of a dark count in the signal's band, over
    the whole run.** That raises the limit by {percent(a_tenth.limit / no_counts.limit - 1, 1)}. A
    single detector cannot sort its clicks by frequency, so for it every dark count adds to this
    total.
    """
)

# %% [markdown]
# All this assumes that we know the signal's frequency, and the level of the noise. If the value
# that we assume for $b$ or for the shot noise is too low, the excess looks like a signal, and a
# longer run does not cure that. See
# [what the model leaves out](#docs/limits/what-the-model-leaves-out).
#
# ## Could any measurement do better?
#
# To compare measurements by one number, take the total error $P_\text{fa}+P_\text{miss}$. It is
# least for the test that always picks the hypothesis under which the data are likelier. Each
# possible record then adds the smaller of its two probabilities, $P_0$ or $P_\theta$, to the total
# error. For any $u$ from 0 to 1, the smaller of the two is at most $P_0^{1-u}P_\theta^u$. With the
# best choice of $u$, the total error is therefore at most $e^{-\xi}$, where
#
# <a id="eq-chernoff"></a>
# $$
# \xi = \max_{0\le u\le1}\Big[-\ln\sum_\text{data}P_0^{1-u}P_\theta^u\Big]
# \tag{Detection 9}
# $$
#
# is the *Chernoff exponent*. In a long record $\xi$ is proportional to $T$, and the total error
# really does fall exponentially at the rate $\xi/T$. So a larger exponent means a better
# measurement.
#
# For homodyne detection the sum over the data is a Gaussian integral in each eigenmode, like the
# one that gave [(Detection 2)](#eq-no-photon). For a perfect counter the sum has a single term, the
# record with no photon, since every other record has $P_0 = 0$. That term is $P_\text{miss}^u$,
# which is least at $u = 1$. So
#
# <a id="eq-exponents"></a>
# $$
# \begin{aligned}
# \xi^\text{hom} &= \tfrac12\max_u\big[\Lambda\big((1-u)C\big)-(1-u)\Lambda(C)\big],\\
# \xi^\text{count} &= \tfrac12\Lambda(C/2).
# \end{aligned}
# \tag{Detection 10}
# $$
#
# **No measurement of this light has a larger exponent than perfect counting, at any $T$.** It does
# not even matter which modes are counted, since without a signal all of them are empty. For
# measuring $\theta$, [the choice of modes does matter](#chapters/exact_counting).
#
# <details>
# <summary>The Gaussian integral for homodyne detection</summary>
#
# In one eigenmode, $P_0$ is the standard normal density of $y$, and
#
# $$
# \frac{P_\theta}{P_0} = \frac1{\sqrt{1+\phi}}\exp\Big[\frac{\phi\,y^2}{2(1+\phi)}\Big].
# $$
#
# The sum in [(Detection 9)](#eq-chernoff) is the mean of $(P_\theta/P_0)^u$ under $P_0$, which is
#
# $$
# (1+\phi)^{-u/2}\Big(1-\frac{u\phi}{1+\phi}\Big)^{-1/2}
# = \sqrt{\frac{(1+\phi)^{1-u}}{1+(1-u)\phi}} .
# $$
#
# The modes are independent, so their means multiply. Minus the logarithm of the product is the
# expression that the first line of [(Detection 10)](#eq-exponents) maximises.
#
# </details>
#
# <details>
# <summary>Why no measurement has a larger exponent</summary>
#
# Take any measurement, and write $\xi_u$ for the bracket in [(Detection 9)](#eq-chernoff). The
# light is in the vacuum state $|0\rangle$ without the signal, and in some state $\rho$ with it.
#
# 1. At $u = \tfrac12$ the sum is $\sum\sqrt{P_0P_\theta}$, the overlap of the two distributions. A
#    standard result of quantum information says that the square of this overlap is at least the
#    *fidelity* of the two states, which here is $\langle0|\rho|0\rangle$. So
#    $e^{-2\xi_{1/2}}\ge\langle0|\rho|0\rangle$.
# 2. As a function of $u$, $\xi_u$ is concave, by Hölder's inequality, and it is not negative at
#    $u = 0$ or $1$. Such a curve lies above the straight lines from its peak to its two ends. At
#    the midpoint it therefore has at least half of its peak height, and so $\xi\le2\xi_{1/2}$.
#
# Together these give $e^{-\xi}\ge\langle0|\rho|0\rangle$. The right side is the chance that the
# signal leaves no photon, which is $e^{-\xi^\text{count}}$ by [(Detection 2)](#eq-no-photon). So
# $\xi\le\xi^\text{count}$.
#
# </details>
#
# ## Error curves
#
# In the library, `ns.detection.miss` predicts how often each test misses the signal, and
# `ns.detection.detect` applies the test to data. We check one against the other, on simulated
# records that all contain the signal. We take the smallest of `snrs` and the shortest of
# `durations`. The records are kept in memory, so we cut them to at most 400 samples.

# %%
duration = min(durations[0], 400 * dt)
records_drawn = min(trials, 50_000)
false_alarms = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1]
tried_false_alarms = [1e-5, 0.01]

predicted = []
simulated = []
for readout, background in detectors:
    e = ns.Experiment.from_snr(snrs[0], duration, background=background, **settings)
    records = ns.simulate(e, readout, records_drawn, seed)
    for allowed in false_alarms:
        row = {"readout": readout, "background": background, "false_alarm": allowed}
        row["miss"] = ns.detection.miss(e, readout, allowed)
        predicted.append(row)
        if allowed in tried_false_alarms:
            found = ns.detection.detect(e, readout, records, allowed)
            dark = readout == "counting" and book.too_few_photons(e, records_drawn)
            simulated.append(
                row | {"missed": np.mean(~found), "too_few_photons": dark}
            )

of_records = dict(snr=snrs[0], duration=e.duration, **settings)
errors = book.publish("detection_errors", predicted, **of_records)

# %% tags=["hide-input"]
# The 95% interval of each simulated point, and how well it fits the prediction.
for row in simulated:
    misses = round(row["missed"] * records_drawn)
    finds = records_drawn - misses
    # Jeffreys' interval, which also works for very few misses.
    row["missed_low"] = betaincinv(misses + 0.5, finds + 0.5, 0.025)
    row["missed_high"] = betaincinv(misses + 0.5, finds + 0.5, 0.975)
    # If the prediction is right, the number of misses is binomial.
    chance_of_so_few = bdtr(misses, records_drawn, row["miss"])
    chance_of_so_many = bdtr(finds, records_drawn, 1 - row["miss"])
    row["p_value"] = min(2 * chance_of_so_few, 2 * chance_of_so_many, 1.0)

checks = book.publish(
    "detection_simulated", simulated, **of_records, trials=records_drawn, seed=seed
)

# %% tags=["hide-input", "drawing"]
# Draw the predicted and the simulated misses.
FLOOR = 1e-12
trusted = checks[~checks.too_few_photons]
visible = trusted[trusted.missed > 0]  # a logarithmic axis cannot show zero

figure, panel = logarithmic_figure(r"allowed $P_\mathrm{fa}$", r"$P_\mathrm{miss}$")
for detector in detectors:
    curve = rows_of(errors, *detector)
    line = styles[detector] | {"marker": ""}
    panel.plot(curve.false_alarm, np.maximum(curve.miss, FLOOR), **line)
    points = rows_of(visible, *detector)
    if len(points):
        ends = np.transpose([points.missed_low, points.missed_high])
        label = f"_simulated, {name_of(*detector)}"
        style = styles[detector] | {"linestyle": "", "label": label}
        book.points(panel, points.false_alarm, points.missed, ends, **style)

caption = f"""The chance of a miss against the allowed chance of a false alarm, at
$C$ = {number(errors.snr[0], None)} and $T$ = {number(errors.duration[0], None)}. The lines are the
predictions. A perfect counter makes no false alarms, so its line is flat."""
if errors.miss.min() < FLOOR:
    caption += f" A chance below {number(FLOOR, None)} is drawn at that value."
if len(visible):
    caption += (
        f" Each point is from {records_drawn:,} records, and has a 95% interval."
    )
book.legend(figure)
alt = "The chance of a miss against the allowed chance of a false alarm, for each readout."
book.show(figure, "error_curves", caption, alt)

# %% tags=["remove-input"]
# Say whether the simulations agree with the predictions.
if trusted.p_value.min() * len(trusted) > 0.01:  # at the 1% level, for all together
    text = f"All {len(trusted)} simulated results agree with the predictions, within chance."
else:
    text = "The simulated results **disagree** with the predictions."
if len(visible) < len(trusted):
    text += f""" In {len(trusted) - len(visible)} of them the signal was never missed, so the
    logarithmic axis cannot show them."""
if len(trusted) < len(checks):
    text += f""" Another {len(checks) - len(trusted)} are left out, because hardly any of their
    records held a photon. They need more `trials`."""
say(text)

# %% [markdown]
# ## Exercises
#
# Both are for the paper's OU signal.
#
# **1.** A perfect counter watches for the time $T = 1000$, and sees nothing. What is the 95% upper
# limit on $C$? What is the limit if it sees one photon?
#
# <details>
# <summary>Solution</summary>
#
# The signal is weak, so its count is Poisson. With no photon, $e^{-\bar N} = 0.05$ gives
# $\bar N = 3.00$, and so $C = 8\bar N/T = 0.024$. With one photon, we need the chance of one photon
# or fewer. Then $(1+\bar N)e^{-\bar N} = 0.05$ gives $\bar N = 4.74$ and $C = 0.038$. That photon
# also proves that there is a signal.
#
# ```python
# import numpy as np
#
# import noisespec as ns
#
# e = ns.Experiment.from_snr(1, duration=1000, dt=0.1)  # a variance of 1 gives C = 1
# for photons in (0, 1):
#     counts = np.zeros(e.frequencies.size)
#     counts[5] = photons  # any mode will do
#     print(f"C < {ns.detection.upper_limit(e, 'counting', counts):.3f}")
# # Prints:
# # C < 0.024
# # C < 0.038
# ```
#
# </details>
#
# **2.** At $C = 0.01$, a perfect counter needs $T = 2400$ to detect the signal with 5% of misses.
# Now let one dark count be expected in the signal's band in that time, so that $b = 1/2400$. Does
# that matter for a five-sigma detection?
#
# <details>
# <summary>Solution</summary>
#
# Very much. One click is proof only while the chance of a dark count is below $P_\text{fa}$, which
# is three in ten million. If one dark count is expected, it takes ten clicks to be that sure. While
# we wait for the signal to supply them, more dark counts arrive, and the threshold rises again.
#
# ```python
# import noisespec as ns
#
# e = ns.Experiment.from_snr(0.01, duration=1, background=1 / 2400)
# print(f"T = {ns.detection.time_needed(e, 'counting'):.1e}")
# # Prints:
# # T = 2.7e+04
# ```
#
# That is eleven times as long as without dark counts. The same one dark count would raise an upper
# limit by only a third. So a discovery needs a far darker detector than an upper limit does.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`detection`** has a row for each `snr`, `readout` and `background`. Its values of `snr` are the
# six of the opening figure, and those in `snrs`.
#
# - `time`: the duration needed to detect the signal, with the chances `false_alarm` and `miss`.
# - `information_rate`: the long-time Fisher information about the variance, per unit time.
#
# **`detection_limits`** has a row for each `readout`, `background` and `duration`.
#
# - `limit`: the median upper limit on C when there is no signal, at the confidence `level`.
# - `knee_time`: the duration at which the limit bends from 1/T to 1/√T, Eq. (Detection 8).
#   Only a counter with dark counts has it.
#
# **`detection_knee`** is a counter in a long record, with three amounts of dark counts.
#
# - `dark_counts`: the mean number of them in the signal's band, over the whole record. The last
#   row is at the knee.
# - `limit`: as above.
#
# **`detection_errors`** has a row for each `readout`, `background` and allowed `false_alarm`.
#
# - `miss`: the predicted chance of missing the signal.
#
# **`detection_simulated`** has those rows of `detection_errors` that were also simulated.
#
# - `missed`, `missed_low`, `missed_high`: the fraction of the records in which the test missed the
#   signal, and the ends of its 95% interval.
# - `p_value`: the chance of a result so far from the prediction `miss`, if that is right.
# - `too_few_photons`: true if hardly any of a counter's records held a photon. Such a row does not
#   test the prediction.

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
# ### References
#
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an
#   incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/eigenmodes",
    "chapters/spectrometer",
    "docs/methods/detection",
    "docs/limits/what-the-model-leaves-out",
    "chapters/exact_counting",
)
