# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 2d66825e0119
#       format: 1
#       notes: 4089781c4d79
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Detection
#
# The paper asks how well a variance can be measured. The searches that motivate it have an earlier
# question: is there a signal at all, and if none is seen, how large could it still be? Here the gap between
# the readouts is at its plainest. A homodyne detector must find a little more noise on top of the shot noise.
# A photon counter waits in the dark for one click.
#
# > **Note.** The paper does not treat detection. It is known that in a long search no measurement beats counting, and that
# > homodyne detection is far behind ([Ng et al., 2016](#cite-ng2016); [Tsang, 2022](#cite-tsang2022)). The statistical methods
# > are standard. The finite-time results and those with dark counts are ours, though we make no claim that they are new.

# %% tags=["parameters"]
snrs = [2]  # signal-to-noise ratios C, after any loss; the smallest is simulated
durations = [20, 1e7]  # range of T for the limits; the shortest is simulated
dt = 0.1  # time between samples
signal = "ou"  # or an oscillator or a sum, as in the chapter on other signals
backgrounds = [1e-4, 1e-2]  # dark counts per mode
false_alarm = 2.8665e-7  # chance of claiming an absent signal; five sigma by default
miss = 0.05  # chance of missing a signal that is there
level = 0.95  # confidence level of the upper limits
trials = 10_000  # simulated records with the signal, and as many without
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from scipy import special, stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, say

snrs, durations, dt, signal, backgrounds, false_alarm, miss, level, trials, seed = book.check(
    "detection", snrs=snrs, durations=durations, dt=dt, signal=signal, backgrounds=backgrounds,
    false_alarm=false_alarm, miss=miss, level=level, trials=trials, seed=seed,
)  # fmt: skip
backgrounds = [b for b in backgrounds if b]  # a perfect counter is always shown
trials = min(trials, 50_000)  # whole records are kept in memory
simulated_duration = min(durations[0], 400 * dt)  # and so they are kept short

# %% [markdown]
# ## Three tests
#
# We must choose between two hypotheses: there is no signal, or there is one with a known spectrum and the variance $\theta$.
# Call the probabilities that they give to the data $P_0$ and $P_\theta$. A *test* reduces the data to one number $\ell$, its
# *statistic*, and claims a signal if $\ell$ exceeds a threshold. It can err in two ways.
#
# - A **false alarm** claims a signal that is not there. Its probability is $P_\text{fa}$. Physicists usually ask for "five sigma",
#   which is the chance that a normal variable lies over five standard deviations above its mean: about three in ten million.
# - A **miss** overlooks a signal that is there. Its probability is $P_\text{miss}$.
#
# Raising the threshold trades false alarms for misses. Which statistic gives the best trade? The Neyman–Pearson lemma says
# that it is the *likelihood ratio* $P_\theta/P_0$, or anything that rises with it.
#
# The ratio is simplest in [the eigenmodes](#chapters/eigenmodes) of the signal's covariance $\Gamma$, because the signal's amplitudes in
# them are independent at any $T$. Let $\phi_j$ be the variance of amplitude $j$, in units of the shot noise. These are the
# eigenvalues of $4\mathcal N\delta t\,\Gamma$. Eigenmode $j$ holds $\phi_j/4$ photons on average, so in all the signal scatters
#
# <a id="eq-signal-photons"></a>
# $$
# \bar N = \tfrac14\sum_j\phi_j = \mathcal N\theta T
# \tag{1}
# $$
#
# photons out of the carrier. For the OU signal that is $CT/8$. Losing some light only lowers the flux, so in this chapter
# $\mathcal N$ and $C$ refer to the light that is detected.
#
# ### A perfect counter: any photon
#
# Without a signal, no light is left once the carrier is removed. So one click is proof, and $P_\text{fa} = 0$. The signal is missed only
# if no photon comes. How likely is that?
#
# Write the signal's amplitude in eigenmode $j$ as $\sqrt{\phi_j}\,\chi_j$, where the $\chi_j$ are independent standard normal
# variables. Given these amplitudes, the total count is Poisson with the mean $\sum_j\phi_j\chi_j^2/4$, and the chance of no
# photon is $\prod_j\exp(-\phi_j\chi_j^2/4)$. Average each factor with the Gaussian integral $\mathbb E\,e^{u\chi^2} = (1-2u)^{-1/2}$:
#
# <a id="eq-no-photon"></a>
# $$
# P_\text{miss} = \prod_j\big(1+\tfrac12\phi_j\big)^{-1/2} = e^{-\Lambda(C/2)/2}.
# \tag{2}
# $$
#
# Here $\Lambda(C) = \sum_j\ln(1+\phi_j)$. Every $\phi_j$ is proportional to $C$, so $\Lambda(C/2)$ is the same sum with each $\phi_j$ halved.
# For the OU signal, [(How long 5)](#eq-determinant) gives $\Lambda$ in closed form as $\delta t\to0$.
#
# This miss probability is exact at every $T$. If every $\phi_j$ is small, it becomes the Poisson value $e^{-\bar N}$. The test needs
# only the total count, so one detector will do, with no spectrometer.
#
# ### Homodyne detection
#
# Let $y_j$ be the record's amplitude in eigenmode $j$, in units of the shot noise. It is Gaussian, with variance $1$
# without the signal and $1+\phi_j$ with it. Dividing the two densities gives
# $2\ln(P_\theta/P_0) = \ell-\Lambda(C)$, where
#
# <a id="eq-homodyne-test"></a>
# $$
# \ell = \sum_j\frac{\phi_j}{1+\phi_j}\,y_j^2 .
# \tag{3}
# $$
#
# $\Lambda$ does not depend on the data, so this $\ell$ is the best statistic. It adds up the record's energy, and gives most weight to the modes
# where the signal should be. A sum of squares has a long upper tail, so a normal approximation puts the five-sigma threshold too low, unless
# very many modes take part. The library [computes the distribution exactly](#docs/methods/detection).
#
# ### A counter with dark counts: a weighted count
#
# Real detectors also click when no light falls on them. Let each optical mode gain a Poisson number of these *dark counts*, with a known mean $b$.
# One click now proves nothing. But a click at a frequency where the signal is strong is better evidence than one
# elsewhere, so we go back to the spectrometer and its counts $N_m$.
#
# Recall from [(Theory 5)](#eq-bose-einstein) that $N_m$ adds the two sidebands at $\pm\omega_m$, and that the signal gives it the mean
# $x_m = 2\mathcal NS_X(\omega_m)$. The dark counts of the two sidebands add $2b$. Suppose for a moment that the counts are
# independent and Poisson under both hypotheses. A Poisson probability is proportional to $\text{mean}^{N_m}$, so each click in mode $m$ multiplies the
# likelihood ratio by $(2b+x_m)/2b$. Taking the logarithm gives the statistic
#
# <a id="eq-weighted-count"></a>
# $$
# \ell = \sum_mN_m\ln\Big(1+\frac{x_m}{2b}\Big).
# \tag{4}
# $$
#
# The signal's counts are not quite Poisson. Its brightness is random, so its photons come in bunches. Unlike the other two tests, then,
# **this one is the best only for a weak signal**, $x_m\ll1$. The error rates that the library gives for it do allow for the bunching, and for
# the finite time. [The methods page](#docs/methods/detection) says how, and how little a better test would gain.
#
# ## Error curves
#
# The library's `detect` applies these tests to data, and its `miss` predicts how often they fail. Let us try both on simulated
# homodyne records that all contain the signal.

# %%
e = ns.Experiment.from_snr(snrs[0], simulated_duration, dt, signal=signal)
records = ns.simulate(e, "homodyne", trials, seed)
detected = ns.detection.detect(e, "homodyne", records, false_alarm=0.01)
predicted = ns.detection.miss(e, "homodyne", false_alarm=0.01)
print(f"missed: {1 - detected.mean():.3f} simulated, {predicted:.3f} predicted")

# %% [markdown]
# Now do the same for each readout, and vary the chance of a false alarm that we allow.

# %% tags=["hide-input"]
# Each case is a readout, and its dark counts per mode.
cases = {"homodyne": ("homodyne", 0.0), "counting": ("counting", 0.0)}
for b in backgrounds:
    cases[f"counting, $b$ = {number(b, None)}"] = ("counting", b)


def experiment(snr, duration, b=0.0):
    return ns.Experiment.from_snr(snr, duration, dt, background=b, signal=signal)


def log_panels():
    figure, panels = book.panels(1, 2, height=3.5)
    for panel in panels:
        panel.set(xscale="log", yscale="log")
        panel.minorticks_off()
    return figure, panels


def claims(e, readout, records):
    """How many of the records the test claims, at each simulated false-alarm level."""
    found = [ns.detection.detect(e, readout, records, p) for p in simulated_levels]
    return np.sum(found, axis=1)


def draw_fractions(panel, events, index, name):
    """Plot events / trials, with Jeffreys' 95% intervals."""
    seen = events > 0
    ends = special.betaincinv(events + 0.5, trials - events + 0.5, [[0.025], [0.975]])
    style = book.colour(index, points=True)
    style |= {"linestyle": "", "label": f"_simulated, {name}"}
    if seen.any():
        x = simulated_levels[seen]
        book.points(panel, x, events[seen] / trials, ends.T[seen], **style)


levels = np.geomspace(1e-7, 0.3, 24)
simulated_levels = np.array([1e-3, 1e-2, 0.1])
no_signal = e.signal.replace(variance=1e-30 * e.signal.variance)
miss_curves = {}
p_values = []
figure, (left, right) = log_panels()
for i, (name, (readout, b)) in enumerate(cases.items()):
    case = e.replace(background=b)
    present = ns.simulate(case, readout, trials, seed)
    absent = ns.simulate(case.replace(signal=no_signal), readout, trials, seed + 1)
    misses = trials - claims(case, readout, present)
    for count, p in zip(misses, simulated_levels, strict=True):
        chance = ns.detection.miss(case, readout, p)
        p_values.append(stats.binomtest(count, trials, chance).pvalue)
    miss_curves[name] = [ns.detection.miss(case, readout, p) for p in levels]
    curve = np.maximum(miss_curves[name], 1e-300)
    left.plot(levels, curve, **book.colour(i), label=name)
    draw_fractions(left, misses, i, name)
    draw_fractions(right, claims(case, readout, absent), i, name)
right.plot([3e-4, 0.3], [3e-4, 0.3], color="0.5", linewidth=0.8, zorder=0)
lowest = np.clip(miss_curves["counting"][0] / 2, 1e-12, 0.3)
left.set(xlabel=r"allowed $P_\mathrm{fa}$", ylabel=r"$P_\mathrm{miss}$")
left.set(ylim=(lowest, 1.3))
right.set(xlabel=r"allowed $P_\mathrm{fa}$", ylabel=r"simulated $P_\mathrm{fa}$")
book.legend(figure)
book.show(
    figure,
    "error_curves",
    f"""The two errors at $C$ = {number(snrs[0], None)} and $T$ = {number(e.duration, None)}. (a) Misses. Lines are predictions, and
    points are from {trials:,} simulated records, with 95% intervals. The points of one curve use the same records. (b) False alarms in
    as many records without a signal. On the grey line they are just as frequent as we allowed. A counter can lie below it, because counts are whole
    numbers and its threshold moves in steps. A point is left out where the error never happened.""",
    alt="Miss probability against the allowed false-alarm probability for each readout, with simulated points, and the simulated false alarms against those allowed.",
)

# %% tags=["remove-input"]
agree = (
    min(p_values) * len(p_values) > 0.01
)  # at the 1% level, for all points together
homodyne_miss = ns.detection.miss(e, "homodyne", false_alarm)
counting_miss = ns.detection.miss(e, "counting", false_alarm)
say(
    rf"""
    The simulated misses {"agree with" if agree else "**disagree** with"} the predictions, judged by their sampling errors.
    This signal scatters $\bar N$ = {number(e.flux * e.signal.variance * e.duration)} photons. At
    $P_\text{{fa}}$ = {number(false_alarm)}, homodyne detection misses it with probability {number(homodyne_miss, 2)},
    and a perfect counter with probability {number(counting_miss, 2)}. The perfect counter's curve is flat: it makes no
    false alarms, so it pays nothing for a stricter standard of proof.
    """
)

# %% [markdown]
# ## Could any measurement do better?
#
# To compare measurements, we want one number in place of a whole error curve. Take the total error, $P_\text{fa}+P_\text{miss}$. It is least for the test
# that always picks the hypothesis under which the data are likelier. Each possible record then adds the smaller of its two probabilities to the total
# error. For any $u$ from 0 to 1, the smaller of $P_0$ and $P_\theta$ is at most $P_0^{1-u}P_\theta^u$. Choosing the best $u$, the total error is at most $e^{-\xi}$, where
#
# <a id="eq-chernoff"></a>
# $$
# \xi = \max_{0\le u\le1}\Big[-\ln\sum_\text{data}P_0^{1-u}P_\theta^u\Big]
# \tag{5}
# $$
#
# is the *Chernoff exponent*. In a long record $\xi$ grows in proportion to $T$, and $\xi/T$ is the true rate at which the error falls.
#
# For homodyne detection, the sum over the data is a Gaussian integral in each eigenmode. For a perfect counter it has a single term, the record with no photon, since
# every other record has $P_0 = 0$. That term is $P_\text{miss}^u$, which is least at $u = 1$. So
#
# <a id="eq-exponents"></a>
# $$
# \begin{aligned}
# \xi^\text{hom} &= \tfrac12\max_u\big[\Lambda\big((1-u)C\big)-(1-u)\Lambda(C)\big],\\
# \xi^\text{count} &= \tfrac12\Lambda(C/2).
# \end{aligned}
# \tag{6}
# $$
#
# **No measurement of this light has a larger exponent than perfect counting, at any $T$.** That is more than we could say for measuring $\theta$, where counting Fourier modes reaches the quantum limit
# only [at long times](#chapters/exact_counting). For detection it does not matter which modes are counted, since the vacuum is empty in all of them.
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
# We need the mean of $(P_\theta/P_0)^u$ under $P_0$. The Gaussian integral that gave [(2)](#eq-no-photon) makes it
#
# $$
# (1+\phi)^{-u/2}\Big(1-\frac{u\phi}{1+\phi}\Big)^{-1/2} = \sqrt{\frac{(1+\phi)^{1-u}}{1+(1-u)\phi}} .
# $$
#
# The modes are independent, so take minus the logarithm of this, and sum over them.
#
# </details>
#
# <details>
# <summary>Why no measurement has a larger exponent</summary>
#
# Take any measurement, and write $\xi_u$ for the bracket in [(5)](#eq-chernoff). The light is in the vacuum $|0\rangle$ without the signal, and in some state $\rho$ with it.
#
# 1. At $u = \tfrac12$ the sum is $\sum\sqrt{P_0P_\theta}$, the overlap of the two distributions. A standard result of quantum information
#    says that its square is at least the overlap of the two states, their *fidelity*. So $e^{-2\xi_{1/2}}\ge\langle0|\rho|0\rangle$.
# 2. As a function of $u$, $\xi_u$ is concave (by Hölder's inequality), and it is not negative at $u = 0$ or $1$. Such a curve lies above the straight lines
#    from its peak to its two ends, so at the midpoint it has at least half of its peak height. So $\xi\le2\xi_{1/2}$.
#
# Together they give $e^{-\xi}\ge\langle0|\rho|0\rangle$. The right side is the chance that the signal leaves no photon, which is
# $e^{-\xi^\text{count}}$ by [(2)](#eq-no-photon).
#
# </details>

# %% tags=["remove-input"]
homodyne_exponent = ns.detection.chernoff(e, "homodyne")
counting_exponent = ns.detection.chernoff(e, "counting")
least_error = (levels + miss_curves["homodyne"]).min()
say(
    rf"""
    For the records that we simulated, $\xi^\text{{hom}}$ = {number(homodyne_exponent)} and $\xi^\text{{count}}$ = {number(counting_exponent)}.
    The least total error along the homodyne curve is {number(least_error, 2)}, and its bound is
    $e^{{-\xi}}$ = {number(np.exp(-homodyne_exponent), 2)}. For a perfect counter the bound is the error itself.
    """
)

# %% [markdown]
# ## How long to five sigma?
#
# For a weak signal, the time that each test needs can be found by hand. A perfect counter must wait until $e^{-\bar N} = P_\text{miss}$. That is three photons for a 5% miss,
# however many sigmas are asked for.
#
# In the other two tests, a weak signal needs a long record. Then $\ell$ is a sum of very many small terms, and so is nearly normal. The signal
# hardly changes its standard deviation, but raises its mean by $z$ standard deviations. How large must $z$ be? The threshold has to lie $z_\text{fa}$ standard deviations above the mean without the signal,
# and $z_\text{miss}$ below the mean with it. Here $\Phi(-z_\text{fa}) = P_\text{fa}$ and $\Phi(-z_\text{miss}) = P_\text{miss}$, where $\Phi$ is the normal distribution function. So we need
# $z = z_\text{fa}+z_\text{miss}$, which for five sigma and 5% of misses is $5+1.64$.
#
# Now find the $z$ that a signal gives. Its square is the shift of the mean squared, over the variance.
#
# - **Homodyne detection**, with $\phi_j\ll1$. The statistic [(3)](#eq-homodyne-test) is $\sum\phi_jy_j^2$. Each $y_j^2$ has the variance 2, and
#   the signal raises its mean by $\phi_j$. So the shift is $\sum\phi_j^2$, the variance is $2\sum\phi_j^2$, and $z^2 = \tfrac12\sum\phi_j^2$.
#   In a long record the eigenmodes are a cosine and a sine at each $\omega_m$, both with $\phi = 2x_m$. That makes $z^2 = 4\sum x_m^2$.
# - **Dark counts**, with $x_m\ll b$. The statistic [(4)](#eq-weighted-count) is $\sum N_mx_m/2b$. Each $N_m$ has the variance $2b$, and the
#   signal raises its mean by $x_m$. So the shift and the variance are both $\sum x_m^2/2b$, and so is $z^2$.
#
# Both depend on the same sum. The modes are $2\pi/T$ apart, so we can turn it into an integral:
#
# <a id="eq-bandwidth"></a>
# $$
# \begin{aligned}
# \sum_{m>0}x_m^2 &= \frac{2\bar N^2}{T\Delta\nu},\\
# \frac1{\Delta\nu} &= \frac1{\theta^2}\int S_X^2\,\frac{d\omega}{2\pi}.
# \end{aligned}
# \tag{7}
# $$
#
# The second line defines the signal's *bandwidth* $\Delta\nu$. If the spectrum were flat over some band and zero outside, $\Delta\nu$ would be the width of that band in hertz,
# with both sidebands counted. Optical modes are $1/T$ apart in hertz, so in effect the signal's photons are spread over $T\Delta\nu$ of them. For the OU signal, the integral makes
# $\Delta\nu$ equal to the decay rate, which is 1 in our units.
#
# Put this sum into each $z^2$, and solve for the photons needed:
#
# <a id="eq-photons-needed"></a>
# $$
# \bar N \approx
# \begin{cases}
# \ln(1/P_\text{miss}) & \text{perfect counter},\\
# z\sqrt{bT\Delta\nu} & \text{dark counts},\\
# z\sqrt{T\Delta\nu/8} & \text{homodyne}.
# \end{cases}
# \tag{8}
# $$
#
# The middle line is the familiar rule that a signal must stand out from the square root of its background, here the $bT\Delta\nu$ dark
# counts in its band. The last line is the same with $b = \tfrac18$: **shot noise hides a weak signal as much as one eighth of a dark count per mode would.**
#
# To get a time, put in $\bar N = \mathcal N\theta T$, which is proportional to $CT$, and solve for $T$. It grows as $1/C$ for a perfect counter, and as $1/C^2$ for the other two.
# For the OU signal, five sigma and 5% of misses, these times are good to 10% if $C\le0.1$. The middle line also needs $C\le b$. For a stronger signal they are too short, and
# we ask the library, which assumes neither a weak signal nor a normal $\ell$.


# %%
def time_needed(snr, readout, b):
    # The duration is what we are solving for, so any value will do here.
    e = ns.Experiment.from_snr(snr, duration=dt, dt=dt, background=b, signal=signal)
    return ns.detection.time_needed(e, readout, false_alarm, miss)


strengths = np.geomspace(1e-4, 10, 6)
times = {}
for name, (readout, b) in cases.items():
    times[name] = np.array([time_needed(snr, readout, b) for snr in strengths])

# %% tags=["hide-input"]
z = -special.ndtri(false_alarm) - special.ndtri(miss)


def photon_rate(snr):
    """The signal's photons per unit time."""
    return snr * e.flux * e.signal.variance / e.snr


def equivalent_dark_counts(readout, b):
    return 1 / 8 if readout == "homodyne" else b


def time_by_the_rule(snr, readout, b):
    noise = equivalent_dark_counts(readout, b)
    if noise == 0:
        return -np.log(miss) / photon_rate(snr)
    return z**2 * noise * bandwidth / photon_rate(snr) ** 2


# A faint signal's homodyne information is its z squared, 8 N^2 / (T bandwidth).
FAINT = 1e-9
faint = experiment(FAINT, 1)
z_squared = ns.splot.homodyne(faint) * e.signal.variance**2
bandwidth = 8 * photon_rate(FAINT) ** 2 * faint.duration / z_squared

long_duration = round(1e4 / bandwidth / dt + 1) * dt
fine_strengths = np.geomspace(1e-4, 10, 16)
photons = photon_rate(fine_strengths) * long_duration
figure, (left, right) = log_panels()
for i, (name, (readout, b)) in enumerate(cases.items()):
    exponents = [
        ns.detection.chernoff(experiment(snr, long_duration, b), readout)
        for snr in fine_strengths
    ]
    style = book.colour(i, points=True)
    left.plot(
        fine_strengths, exponents / photons, **style, markevery=3, label=f"_{name}"
    )
    right.plot(strengths, times[name], **style, label=name)
    rule = time_by_the_rule(strengths, readout, b)
    right.plot(strengths, rule, **book.limit(i, name))
left.set(xlabel="$C$", ylabel=r"exponent per signal photon, $\xi/\bar N$")
right.set(xlabel="$C$", ylabel="time to detect")
right.set_ylim(bottom=times["counting"].min() / 3)
book.legend(figure)
book.show(
    figure,
    "time_to_detect",
    rf"""(a) How much evidence each of the signal's photons brings: the Chernoff exponent of a long record, $T$ = {number(long_duration, 2)}, over $\bar N$.
    No measurement lies above the perfect counter. (b) The time to reach $P_\text{{fa}}$ = {number(false_alarm)} and $P_\text{{miss}}$ = {number(miss, None)}, from the
    library (points) and from the weak-signal rules of [(8)](#eq-photons-needed) (dashed).""",
    alt="The Chernoff exponent per photon and the time to a detection, against the signal-to-noise ratio, for homodyne detection and for counting with and without dark counts.",
)

# %% tags=["remove-input"]
lead = times["homodyne"] / times["counting"]
weak = experiment(strengths[2], 1)
information_ratio = ns.splot.counting(weak) / ns.splot.homodyne(weak)
darkest = list(cases)[-1]
say(
    f"""
    At $C$ = {number(strengths[2], 1)}, homodyne detection needs $T$ = {number(times["homodyne"][2])} and a perfect counter
    $T$ = {number(times["counting"][2])}. So counting is {number(lead[2])} times as fast at finding the signal. At measuring its variance, which was the paper's
    question, counting is {"only " if lead[2] > 2 * information_ratio else ""}{number(information_ratio)} times as fast.
    At $C$ = {number(strengths[-1], 2)} the lead in finding the signal has shrunk to {number(lead[-1])}.
    """,
    backgrounds
    and rf"""
    With dark counts, the lead does not keep growing as the signal weakens. Once they outnumber the signal's photons, the last two lines of [(8)](#eq-photons-needed) apply, and the
    ratio of their times is $1/(8b)$. For $b$ = {number(backgrounds[-1], None)} that is {number(1 / (8 * backgrounds[-1]))}, and at
    $C$ = {number(strengths[0], 1)} the library finds {number(times["homodyne"][0] / times[darkest][0])}.
    """,
)

# %% [markdown]
# ## If nothing is seen
#
# A search that finds nothing reports an *upper limit* on $\theta$. Suppose that the statistic came out as $\ell_\text{seen}$. A large signal would almost
# always have given more than that. So for a 95% limit we might rule out every $\theta$ for which $P_\theta(\ell\le\ell_\text{seen})$ is under 5%.
#
# That rule has a flaw. In one search out of twenty, the noise happens to be so low that this probability is under 5% even at $\theta = 0$. We would
# then rule out every signal, however faint, and also the absence of a signal. The usual remedy,
# known in particle physics as CL$_s$, divides by the chance of so low an $\ell$ without a signal. A value of $\theta$ is ruled out only if it explains
# the quiet record much *worse* than no signal does. At the confidence level $P_\text{cl}$, such as 95%, the limit is the $\theta$ that solves
#
# <a id="eq-upper-limit"></a>
# $$
# \frac{P_\theta(\ell\le\ell_\text{seen})}{P_0(\ell\le\ell_\text{seen})} = 1-P_\text{cl}.
# \tag{9}
# $$
#
# The ratio is 1 at $\theta = 0$, so the limit is always above zero. And the denominator is at most 1, so the new rule rules out less than the old
# one: it excludes the true variance with a chance of at most $1-P_\text{cl}$.
#
# One detail remains. The weights in $\ell$ depend on $\theta$, which we are now varying. We fix them before looking at the data, at a $\theta$ close to the limit that we
# expect. Any fixed weights give a valid limit, and these give a tight one.
#
# ### What limit to expect
#
# To forecast a limit, suppose that there is no signal, and put the median of $\ell$ in place of $\ell_\text{seen}$.
#
# - **A perfect counter** sees no photon. The denominator of [(9)](#eq-upper-limit) is 1. The numerator is the chance of no photon, [(2)](#eq-no-photon), which in a long record is
#   $e^{-\bar N}$. So the limit is $\bar N = -\ln(1-P_\text{cl})$, however long we watch.
# - **With dark counts or shot noise**, $\ell$ is normal in a long record. The denominator is $\tfrac12$, by the definition of a median. A signal that raises the mean by $z$ standard deviations
#   makes the numerator $\Phi(-z)$. So the limit is given by the last two lines of [(8)](#eq-photons-needed), with the $z = z_\text{cl}$ for which
#   $\Phi(-z_\text{cl}) = (1-P_\text{cl})/2$. In photons it grows as $\sqrt T$.
#
# Divide by $\mathcal NT$ to turn photons into a variance: **a perfect counter's limit on $\theta$ falls as $1/T$, and the homodyne limit as $1/\sqrt T$.**
#
# A real counter starts on the first law, while it is unlikely to have had any dark count, and ends on the second. Set the two equal, and they cross when the
# number of dark counts in the signal's band is
#
# <a id="eq-knee"></a>
# $$
# bT\Delta\nu = \Big[\frac{\ln(1-P_\text{cl})}{z_\text{cl}}\Big]^2 .
# \tag{10}
# $$
#
# We call this the *knee*. The figure shows that the real bend is gradual, and begins well before it.

# %% tags=["hide-input"]
z_level = -special.ndtri((1 - level) / 2)
perfect_limit = -np.log1p(-level)  # in photons
knee = (perfect_limit / z_level) ** 2


def limit_on_snr(duration, readout, b):
    """The median upper limit on C, when there is no signal."""
    unit = experiment(1, duration, b)
    return ns.detection.upper_limit(unit, readout, level=level) / unit.signal.variance


longest = max(durations[-1], 100 * durations[0])
spans = np.round(np.geomspace(durations[0], longest, 8) / dt) * dt
limits = {}
figure, (left, right) = log_panels()
for i, (name, (readout, b)) in enumerate(cases.items()):
    limits[name] = np.array([limit_on_snr(span, readout, b) for span in spans])
    style = book.colour(i, points=True)
    left.plot(spans, limits[name], **style, label=name)
    if b and spans[0] < knee / (b * bandwidth) < spans[-1]:
        bend = knee / (b * bandwidth)
        left.axvline(bend, color=style["color"], linestyle=":", linewidth=1)
    if name != "counting":
        dark = equivalent_dark_counts(readout, b) * bandwidth * spans
        photons = photon_rate(limits[name]) * spans
        right.plot(dark, photons, **style | {"linestyle": ""}, label=f"_{name}")
fewest, most = right.get_xlim()
dark = np.array([min(fewest, knee / 100), knee, max(most, 100 * knee)])
two_laws = np.maximum(perfect_limit, z_level * np.sqrt(dark))
right.plot(dark, two_laws, "k--", linewidth=0.9, zorder=0, label="_the two laws")
right.axvline(knee, color="0.3", linestyle=":", linewidth=1)
left.set(xlabel="$T$", ylabel="upper limit on $C$")
right.set(xlabel=r"dark counts in the band, $bT\Delta\nu$")
right.set(ylabel=r"upper limit on $\bar N$")
book.legend(figure)
book.show(
    figure,
    "upper_limits",
    rf"""(a) The median {number(100 * level, None)}% upper limit when there is no signal. (b) The same limits in photons, with the two laws
    dashed. Homodyne detection is drawn as a counter with $b = \tfrac18$. Dotted lines mark the knee, [(10)](#eq-knee).""",
    alt="Upper limits against time for each readout, and the same limits against the number of dark counts, which are level at first and then rise as a square root.",
)


# %% tags=["remove-input"]
def final_slope(name):
    return np.log(limits[name][-1] / limits[name][-2]) / np.log(spans[-1] / spans[-2])


def limit_in_photons(dark_counts):
    b = dark_counts / (bandwidth * long_duration)
    return photon_rate(limit_on_snr(long_duration, "counting", b)) * long_duration


FEW_DARK_COUNTS = 0.1
say(
    f"""
    At the right-hand end of (a), the slope is {number(final_slope("counting"), 2)} for the perfect counter and
    {number(final_slope("homodyne"), 2)} for homodyne detection. The counter's limit is {number(limits["homodyne"][-1] / limits["counting"][-1])} times lower there.
    """,
    f"""
    At this confidence level the knee is at {number(knee, 2)} dark counts. By then the limit has already risen from the perfect counter's
    {number(perfect_limit, 2)} photons to {number(limit_in_photons(knee), 2)}. With {FEW_DARK_COUNTS} dark counts it is {number(limit_in_photons(FEW_DARK_COUNTS), 2)}.
    So **to keep the $1/T$ law, expect no more than a tenth of a dark count in the signal's band, over the whole run.**
    For a run of $T$ = {number(spans[-1], 2)}, that takes $b$ below {number(FEW_DARK_COUNTS / (bandwidth * spans[-1]), 2)}.
    """,
)

# %% [markdown]
# All this takes the background as known. If our value of $b$, or of the shot noise, is too low, the excess looks like a signal, and a longer run
# does not cure that. [The planning chapter](#chapters/planning) finds these times in laboratory units, with other noise in the phase, and with
# [squeezed light](#chapters/squeezing) if you wish.
#
# ## Exercises
#
# **1.** A perfect counter watches for an OU signal for $T = 1000$, and sees nothing. What is the 95% limit on $C$? What if it sees one photon?
#
# <details>
# <summary>Solution</summary>
#
# The signal is weak, so its count is Poisson. With no photon, $e^{-\bar N} = 0.05$ gives $\bar N = 3.00$, and $C = 8\bar N/T = 0.024$.
# With one, we need the chance of one photon or fewer: $(1+\bar N)e^{-\bar N} = 0.05$ gives $\bar N = 4.74$ and $C = 0.038$. Since this counter never clicks in the dark, that photon also proves that there is a signal.
#
# ```python
# unit = ns.Experiment.from_snr(1, 1000, 0.1)  # a variance of 1 is C = 1
# counts = np.zeros((2, unit.samples // 2 + 1))  # two records, with no photon
# counts[1, 5] = 1  # give the second one a photon, in any mode
# ns.detection.upper_limit(unit, "counting", counts)
# ```
#
# </details>
#
# **2.** A perfect counter finds the OU signal at $C = 0.01$ in $T = 2400$, with 5% of misses. Now let one dark count be expected in the signal's band
# in that time, so that $b = 1/2400$. Does that matter for a five-sigma detection?
#
# <details>
# <summary>Solution</summary>
#
# Very much. One click is proof only while the chance of a dark one is below $P_\text{fa}$, which is three in ten million. If one dark
# count is expected, it takes ten clicks to be that sure. While we wait for the signal to supply them, more dark counts arrive, and the threshold rises again.
#
# ```python
# dim = ns.Experiment.from_snr(0.01, 1, background=1 / 2400)
# ns.detection.time_needed(dim, "counting")
# ```
#
# This gives $T\approx27{,}000$, eleven times as long. The same dark count would raise an upper limit by only a third. A discovery needs a far darker detector than a limit does.
#
# </details>
#
# **3.** A record is so short that the signal stays constant, and so bright that $\bar N\gg1$. How does each readout's miss probability fall with $\bar N$? Can
# homodyne detection miss less often than a perfect counter?
#
# <details>
# <summary>Solution</summary>
#
# There is one eigenmode, with $\phi = 4\bar N$, so [(2)](#eq-no-photon) gives $P_\text{miss}\approx1/\sqrt{2\bar N}$ for counting. That is much slower than $e^{-\bar N}$, because the one amplitude may
# happen to be near zero.
#
# The homodyne test claims a signal if $|y|>y_0$, where $2\Phi(-y_0) = P_\text{fa}$. With the signal, $y$ has a variance of about $4\bar N$, so its density near zero is
# $1/\sqrt{8\pi\bar N}$. Multiply by the width $2y_0$ to get $P_\text{miss} \approx y_0/\sqrt{2\pi\bar N}$. That is below the counter's if $y_0<\sqrt\pi$, which means $P_\text{fa}>7.6\%$.
# So homodyne detection can miss less often, but only by making many false alarms, where the counter makes none. Its total error is still the larger.
#
# ```python
# flash = ns.Experiment.from_snr(1e6, 0.01, 0.01)
# [ns.detection.miss(flash, readout, 0.076) for readout in ("homodyne", "counting")]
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
# <a id="eq-determinant"></a>
# $$
# \Lambda = (\kappa-1)T + \ln\frac{(\kappa+1)^2-(\kappa-1)^2e^{-2\kappa T}}{4\kappa}.
# \tag{How long 5}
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
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**, 042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/eigenmodes",
    "docs/methods/detection",
    "chapters/exact_counting",
    "chapters/planning",
    "chapters/squeezing",
)
