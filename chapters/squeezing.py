# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 9c229b38db51
#       format: 1
#       notes: 7ae5a6d352ce
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Squeezing and loss
#
# [The paper](#cite-sui_tsang) sets squeezed light aside with two remarks. Squeezing lowers the homodyne noise by a constant
# factor. And if it is undone before the spectrometer, it multiplies the flux for counting. Both remarks are exact for light
# that suffers no loss. But some light is always lost, and loss can hurt a counter of squeezed light far more than it hurts homodyne detection.
# Which readout should we then build, and should we squeeze at all? The answer turns on *where* the light is lost.
#
# Counting after unsqueezing goes back to [Tsang (2022)](#cite-tsang2022), and
# [Gardner et al. (2025)](#cite-gardner2024) study what loss does to such measurements. The rest we derive here from standard Gaussian
# optics, with no claim to novelty. The numbers are ours, for the paper's OU signal.

# %% tags=["parameters"]
squeezing = 10  # squeezing in decibels, before the loss
efficiencies = [0.7, 0.99]  # survival before any unsqueezer; the extremes are used
counter_efficiency = 1.0  # survival after it, in the spectrometer and the counter
snrs = [0.01, 1]  # values of C for plain laser light; the extremes are used
durations = [5]  # an observation time T to include in the last figure
dt = 0.01  # time between samples
trials = 1000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from matplotlib.patches import Ellipse
from scipy import interpolate, optimize, special

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

squeezing, efficiencies, counter_efficiency, snrs, durations, dt, trials, seed = book.check(
    "squeezing", squeezing=squeezing, efficiencies=efficiencies, counter_efficiency=counter_efficiency,
    snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed,
)  # fmt: skip
efficiencies = sorted({efficiencies[0], efficiencies[-1]})
snrs = sorted({snrs[0], snrs[-1]})

# %% [markdown]
# ## The light
#
# Each time step is one mode of light. Its field has two components, or *quadratures*: one along the carrier, which changes the amplitude, and one across it, which changes the phase.
# We measure their variances in units of the vacuum's, so that laser light has 1 for both. Three things happen to them, in this order.
#
# 1. **Squeezing** by the factor $s = 10^{\text{dB}/10}$ lowers the phase variance to $1/s$, and raises the amplitude variance to $s$. Like the paper, we
#    assume that $s$ is the same over a band much wider than the signal's.
# 2. **The signal** shifts the phase quadrature at random. As in [the last chapter](#chapters/detection), it adds the variance $\phi_j$ in its eigenmode $j$, where
#    the $\phi_j$ are the eigenvalues of $4\mathcal N\delta t\,\Gamma$.
# 3. **Loss** acts as a beam splitter. It keeps a fraction $\eta$ of each variance, and lets in $1-\eta$ of vacuum through its other port.
#
# The light's own noise is white, so it is the same in the eigenmodes as in the time steps. The eigenmodes therefore arrive as
# independent Gaussian states. Their amplitude variance is $\sigma_\text{amp}$ and their phase variance is $\sigma_\text{phase}+\eta\phi_j$, where
#
# <a id="eq-lossy-light"></a>
# $$
# \begin{aligned}
# \sigma_\text{amp} &= \eta s+1-\eta,\\
# \sigma_\text{phase} &= \eta/s+1-\eta,\\
# \sigma_\text{amp}\sigma_\text{phase} &= 1+\eta(1-\eta)\frac{(s-1)^2}s .
# \end{aligned}
# \tag{1}
# $$
#
# The uncertainty principle says that the product is at least 1, and it is exactly 1 for a pure state. Here it exceeds 1 only if there is both squeezing *and* loss. That excess
# noise is the cause of all the trouble below. Throughout, $C = 8\theta\mathcal N$ is the signal-to-noise ratio that we would have with plain laser light and no loss.

# %%
s = 10 ** (squeezing / 10)


def variances(eta):
    """Of the amplitude and of the phase, after the loss and without the signal."""
    amp = eta * s + 1 - eta
    phase = eta / s + 1 - eta
    return amp, phase


# %% tags=["hide-input"]
eta = efficiencies[0]
amp, phase = variances(eta)
added = 2 / s  # a signal large enough to see
# The variances of the amplitude, of the phase, and of the signal's addition to it.
steps = {
    "squeezed": (s, 1 / s, added),
    "after loss": (amp, phase, eta * added),
    "unsqueezed": np.array([phase, phase, eta * added]) * np.sqrt(amp / phase),
    "over-unsqueezed": (1, amp * phase, amp * eta * added),
}
reach = 1.15 * np.sqrt(max(max(a, p + more) for a, p, more in steps.values()))
figure, panels = book.panels(1, 4, height=2.9, sharey=True)
figure.set_layout_engine("compressed")  # which allows for square panels
signal_colour = book.colour(4)["color"]
for panel, (name, (a, p, more)) in zip(panels, steps.items(), strict=True):
    for height, colour in ((p + more, signal_colour), (p, "0.72")):
        size = 2 * np.sqrt([a, height])
        panel.add_patch(Ellipse((0, 0), *size, color=colour, lw=0))
    panel.add_patch(Ellipse((0, 0), 2, 2, fill=False, linestyle="--", linewidth=0.8))
    panel.plot(*np.sqrt([[a, a], [p, p + more]]), visible=False, label="_half axes")
    panel.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1)
    panel.set(title=f"{panel.get_title('left')} {name}", xlabel="amplitude")
panels[0].set(ylabel="phase")
key = {
    "vacuum": {"color": "black", "linestyle": "--", "linewidth": 0.8},
    "without the signal": {"color": "0.72", "linewidth": 7},
    "what the signal adds": {"color": signal_colour, "linewidth": 7},
}
book.legend(figure, extra=key)
book.show(
    figure,
    "squeezed_light",
    rf"""The noise of one mode, drawn at one standard deviation, for {number(squeezing, None)} dB and
    $\eta$ = {number(eta, None)}. (a) Before and (b) after the loss. (c) A second squeezer can change the ellipse's shape but not its area, so it
    cannot bring back the vacuum. The nearest it comes is a larger circle, which is thermal light. (d) Going further brings the amplitude noise back to the vacuum's. We will
    use that [later](#The-quantum-limit,-and-how-to-reach-it).""",
    alt="Four noise ellipses in the plane of amplitude and phase, each compared with the vacuum's circle.",
)

# %% [markdown]
# ## Two kinds of loss
#
# Squeezed light is full of photons that say nothing about the signal. Before counting it, we therefore pass it through a second squeezer that undoes the first: an *unsqueezer*. The whole chain is
#
# > squeezer → signal → **loss $\eta$** → unsqueezer → **loss $\eta_\text{c}$** → counts.
#
# - **$\eta$, the library's `efficiency`,** is the fraction of the light that survives from the signal to the unsqueezer, or to the homodyne detector in its place. Every readout suffers this loss.
# - **$\eta_\text{c}$, the library's `counter_efficiency`,** is the fraction that is then passed by the spectrometer and registered by the photon counters. Only counting suffers it.
#
# The two act very differently. The first lets vacuum into squeezed light, and so adds noise. The second only throws away some of the photons that were about to be counted: where there were none, there are still none.
#
# We take the unsqueezer itself to be lossless. A homodyne detector's own loss acts as a lower $\eta$, for that readout alone.
#
# ## Three readouts
#
# **Squeezed homodyne detection** sees only the phase quadrature: a signal $\eta\phi_j$ on a noise $\sigma_\text{phase}$. Only their ratio matters, so this is the
# paper's problem with another $C$, at every $T$:
#
# <a id="eq-squeezed-homodyne"></a>
# $$
# C\to\frac{\eta\,C}{\sigma_\text{phase}} .
# \tag{2}
# $$
#
# **Counting with the squeezer off** needs no unsqueezer either. It is the paper's problem with $C\to\eta_\text{c}\eta C$.
#
# **Unsqueezing, then counting.** The unsqueezer multiplies the phase variance by some factor, and divides the amplitude variance by the same. The fewest photons are left when the two end up equal, as in
# panel (c), which takes the factor $\sqrt{\sigma_\text{amp}/\sigma_\text{phase}}$. The signal is in the phase, so it grows by that factor too.
# The rest is light with the variance $\sqrt{\sigma_\text{amp}\sigma_\text{phase}}$ in both quadratures. That is thermal light, whose variance is $2\bar n+1$ if it has $\bar n$ photons in each mode. So
#
# <a id="eq-unsqueezed"></a>
# $$
# \begin{aligned}
# C&\to\eta_\text{c}\eta\,C\sqrt{\sigma_\text{amp}/\sigma_\text{phase}},\\
# 2\bar n+1 &= \sqrt{\sigma_\text{amp}\sigma_\text{phase}} ,
# \end{aligned}
# \tag{3}
# $$
#
# and the counter sees this signal on a background of $\eta_\text{c}\bar n$ thermal photons per mode.
#
# Without loss, $\sigma_\text{phase} = 1/s$, $\sigma_\text{amp} = s$ and $\bar n = 0$. Both [(2)](#eq-squeezed-homodyne) and
# [(3)](#eq-unsqueezed) then become $C\to sC$. These are the
# paper's two remarks: squeezing acts just as a brighter laser would, and every figure of the paper holds with $sC$ for $C$.
#
# In the library, one `Experiment` describes all three readouts. Its counting readout unsqueezes first.


# %%
def experiment(snr, eta, duration=1e3):
    return ns.Experiment.from_snr(
        snr,
        duration,
        dt,
        squeezing=squeezing,
        efficiency=eta,
        counter_efficiency=counter_efficiency,
    )


def long_time_informations(e):
    return {
        "squeezed homodyne": ns.splot.homodyne(e),
        "counting, squeezer off": ns.splot.counting(e.replace(squeezing=0)),
        "unsqueeze and count": ns.splot.counting(e),
    }


# %% tags=["remove-input"]
lossless = experiment(snrs[0], 1).replace(counter_efficiency=1)
HOMODYNE, OFF, UNSQUEEZED = long_time_informations(lossless)
places = {
    "Nowhere": lossless,
    "Before the unsqueezer": lossless.replace(efficiency=eta),
    "In the counter": lossless.replace(counter_efficiency=eta),
}
waits = {
    place: {
        name: 100 * e.duration / j for name, j in long_time_informations(e).items()
    }
    for place, e in places.items()
}
say(
    f"""
    Let us lose {percent(1 - eta)} of the light, first in one place and then in the other. The table gives the time $T$ needed to measure $\\theta$ to 10%, by the long-time limits,
    at $C$ = {number(snrs[0], None)} and with {number(squeezing, None)} dB.
    """
)
book.table(
    ["Where it is lost", *map(str.capitalize, waits["Nowhere"])],
    [[place, *row.values()] for place, row in waits.items()],
)


def effect_of_squeezing(place):
    speed = waits[place][OFF] / waits[place][UNSQUEEZED]
    if speed >= 1:
        return f"{number(speed, 2)} times as fast"
    return f"{number(1 / speed, 2)} times as slow"


say(
    f"""
    If the loss is in the counter, squeezing makes counting {effect_of_squeezing("In the counter")}. If the same loss comes before the unsqueezer,
    squeezing makes counting {effect_of_squeezing("Before the unsqueezer")}.
    """,
    rf"""
    From here on, "loss" means the loss before the unsqueezer, and the figures are for $\eta_\text{{c}}$ = {number(counter_efficiency, None)}.
    """,
)

# %% [markdown]
# ## How fast loss removes the lead
#
# Counting's lead came from a dark detector: no signal, no clicks. With thermal photons the counter clicks anyway, and must find a small
# change in a noise, just as a homodyne detector must. Once the signal's photons per mode are far fewer than $\bar n$, both
# informations are of order $C^2$. So as the signal weakens, their ratio stops growing as $1/C$. At long times it settles at
#
# <a id="eq-lossy-lead"></a>
# $$
# R = \frac{J^\text{count}_\text{long}}{J^\text{hom}_\text{long}} =
# \frac{\eta_\text{c}\,(2\bar n+1)^2}{8\bar n\,(1+\eta_\text{c}\bar n)} .
# \tag{4}
# $$
#
# <details>
# <summary>The information of a weak signal in thermal light</summary>
#
# **The distribution of one count.** At long times the eigenmodes are the cosine and the sine at each $\omega_m$. Both have $\phi = 2x_m$, where
# $x_m = 2\mathcal NS_X(\omega_m)$, and $N_m$ counts the photons in both. Thermal light is a coherent state with random Gaussian quadratures, and so is the signal. So $N_m$ is Poisson, with a mean
# that is the sum of four squared Gaussians: two amplitude quadratures and two phase quadratures.
#
# Two squared Gaussians of equal variance give a Bose–Einstein count, as in [(Theory 5)](#eq-bose-einstein). Pair the two amplitudes, and pair the two phases. Then $N_m$ is the sum of two independent
# Bose–Einstein counts, with the means $\eta_\text{c}\bar n$ and $\eta_\text{c}\bar n+\Delta$. By [(3)](#eq-unsqueezed), the signal's part is
#
# $$
# \Delta = \eta_\text{c}\eta\,x_m\sqrt{\sigma_\text{amp}/\sigma_\text{phase}} .
# $$
#
# **Sharing the signal.** Without the signal the two counts are alike, and we see only their sum. So raising the first mean a little changes the distribution of the sum exactly as raising the second would.
# To first order, small changes add. Raising one mean by $\Delta$ is therefore the same as raising each by $\Delta/2$.
#
# That helps, because the sum of two Bose–Einstein counts with *equal* means is negative binomial. Its score is linear in $N_m$, so the linear fit behind Stein's bound [(Theory 8)](#eq-stein) is exact.
# The count adds to $\theta^2J$ the square of its shift over its variance:
#
# $$
# \frac{\Delta^2}{2\eta_\text{c}\bar n\,(1+\eta_\text{c}\bar n)} .
# $$
#
# **The ratio.** By [(Theory 4)](#eq-j-hom-long) and [(2)](#eq-squeezed-homodyne), homodyne detection gets $(2\eta x_m/\sigma_\text{phase})^2$ from the same two modes. Divide, and use
# $\sigma_\text{amp}\sigma_\text{phase} = (2\bar n+1)^2$. The signal $x_m$ cancels, so the ratio is the same at every
# frequency, and it is [(4)](#eq-lossy-lead).
#
# </details>
#
# For a perfect counter, $\eta_\text{c} = 1$, we can use [(1)](#eq-lossy-light) to write the lead as
#
# $$
# R = \frac12+\frac s{2\eta(1-\eta)(s-1)^2} .
# $$
#
# So a lead of more than a few times needs a loss $1-\eta$ well below $1/s$ (or so much loss that hardly any squeezing is left). **The more we squeeze, the less loss counting can bear.**


# %% tags=["hide-input"]
def lead(snr, loss):
    e = experiment(snr, 1 - loss)
    return ns.splot.counting(e) / ns.splot.homodyne(e)


def excess_noise(eta):
    """The product of the two variances, less 1."""
    return eta * (1 - eta) * (s - 1) ** 2 / s


def inverse_weak_lead(eta):
    """1 / R, which unlike R stays finite without loss."""
    product = 1 + excess_noise(eta)
    thermal = (np.sqrt(product) - 1) / 2
    counted = counter_efficiency * thermal
    return 8 * thermal * (1 + counted) / (counter_efficiency * product)


losses = np.geomspace(1e-6, 0.5, 25)
figure, (left, right) = book.panels(1, 2, height=3.5)
leads = {c: [lead(c, loss) for loss in losses] for c in (1e-4, 1e-3, 1e-2, 1e-1)}
for c, values in leads.items():
    left.loglog(losses, values, color=book.colour(2)["color"], label=f"_C = {c:g}")
    start = (losses[0], values[0])
    left.annotate(f"$C$ = {c:g}", start, (6, 4), textcoords="offset points", size=10)
left.set(xlim=losses[[0, -1]], ylim=(0.4 * counter_efficiency, 3 * leads[1e-4][0]))
if squeezing:
    ceiling = 1 / inverse_weak_lead(1 - losses)
    left.plot(losses, ceiling, "k--", linewidth=0.9, label="_weak signal")
left.axhline(1, color="0.6", linewidth=0.7)
left.set(xlabel=r"loss $1-\eta$", ylabel="counting / homodyne")

strengths = np.geomspace(1e-4, 1e3, 29)
experiments = [experiment(c, eta) for c in strengths]
limits = np.array([ns.splot.quantum_limit(e) for e in experiments])
found = [long_time_informations(e) for e in experiments]
for i, name in enumerate(found[0]):
    shares = [each[name] for each in found] / limits
    right.semilogx(strengths, shares, **book.colour(i), label=name)
right.axhline(1, color="0.6", linewidth=0.7)
right.set(xlabel="$C$", ylabel="$J$ / limit of the squeezed light")
right.set(xlim=strengths[[0, -1]], ylim=(0, 2))
book.legend(figure)
book.show(
    figure,
    "lossy_lead",
    rf"""Long-time informations with {number(squeezing, None)} dB of squeezing. (a) The lead of unsqueezing and
    counting over squeezed homodyne detection. {"Dashed: its weak-signal limit $R$, from [(4)](#eq-lossy-lead)." if squeezing else ""}
    (b) The three readouts at $\eta$ = {number(eta, None)}, over the quantum limit of the squeezed light, which is
    derived [below](#The-quantum-limit,-and-how-to-reach-it). With the squeezer off the light is different, so that curve may
    rise above 1.""",
    alt="Left: the lead of counting falls as the loss grows. Right: the informations of three readouts against the signal-to-noise ratio.",
)

# %% tags=["remove-input"]
ideal, slight, usual = (lead(1e-4, loss) for loss in (0, 0.01, 0.1))
# The noise is worst at an efficiency of a half, and symmetric about it.
if inverse_weak_lead(0.5) > 1:
    edge = optimize.brentq(lambda eta: inverse_weak_lead(eta) - 1, 0, 0.5)
    remark = f"""For efficiencies between {number(edge)} and {number(1 - edge)}, $R$
        is below 1, and homodyne detection is ahead."""
else:
    remark = "With so little squeezing, no loss puts homodyne detection ahead for a very weak signal."
say(
    f"""
    At $C$ = 0.0001 and without loss, counting has {number(ideal)} times the information of squeezed homodyne detection. A loss of
    1% makes that {number(slight)}, and a loss of 10% makes it {number(usual)}. {remark}
    """
)

# %% [markdown]
# ## Which readout wins
#
# There is a way to get the dark detector back: switch the squeezer off. Laser light has empty sidebands, and loss leaves them empty.
# We call this *plain counting*. For a weak signal, [(Theory 4)](#eq-j-hom-long) and [(Theory 6)](#eq-j-count-long) give the three readouts these informations, in units of $T/8\theta^2$:
#
# | Plain counting | Squeezed homodyne | Unsqueeze and count |
# |---|---|---|
# | $\eta_\text{c}\eta C$ | $(\eta C/\sigma_\text{phase})^2$ | $R\,(\eta C/\sigma_\text{phase})^2$ |
#
# Only the first is linear in $C$, so it is the largest when $C$ is small enough. It beats both of the others below
#
# <a id="eq-squeezer-off"></a>
# $$
# C = \frac{\eta_\text{c}\,\sigma_\text{phase}^2}{\eta\,\max(1,R)} .
# \tag{5}
# $$
#
# **If any light is lost between the two squeezers, a weak enough signal is best counted with the squeezer off.** Loss in the counter alone does not do this: at $\eta = 1$, $R$ is infinite, and
# squeezing always helps.
#
# The rule works in one direction only. Below this $C$, plain counting wins. Above it, the signal is often no longer weak beside the squeezed noise, so the squeezed readouts fall short of their $C^2$ law, and plain counting
# may win still. The map shows the whole contest.

# %% tags=["hide-input"]
cases = [(c, each) for each in efficiencies[::-1] for c in snrs]


def squeezer_off_below(eta):
    phase = variances(eta)[1]
    return counter_efficiency * phase**2 / eta * np.minimum(1, inverse_weak_lead(eta))


# Compute on a coarse grid in logit(efficiency) and log10(C), then interpolate.
rows = np.linspace(-1.4, 6.95, 15)
columns = np.linspace(-6, 3, 19)
coarse = np.empty((3, rows.size, columns.size))  # readout, efficiency, C
for row, column in np.ndindex(rows.size, columns.size):
    e = experiment(10 ** columns[column], special.expit(rows[row]))
    coarse[:, row, column] = list(long_time_informations(e).values())
fine_rows = np.linspace(rows[0], rows[-1], 161)
fine_columns = np.linspace(columns[0], columns[-1], 161)
splines = [interpolate.RectBivariateSpline(rows, columns, np.log(j)) for j in coarse]
logs = np.array([spline(fine_rows, fine_columns) for spline in splines])
logs[1] += 1e-9  # without squeezing the two kinds of counting tie
etas = special.expit(fine_rows)
plane = (10**fine_columns, etas)

figure, (panel,) = book.panels(1, 1, height=4.6)
key = {}
for i, name in enumerate(found[0]):
    margin = np.exp(logs[i] - np.delete(logs, i, axis=0).max(axis=0))
    colour = book.colour(i)["color"]
    key[name] = {"color": colour, "linewidth": 8, "alpha": 0.55}
    for least, most, alpha in ((1, 1.2, 0.22), (1.2, 3, 0.45), (3, 1e30, 0.7)):
        if margin.max() > least:
            panel.contourf(
                *plane, margin, [least, most], colors=[colour], alpha=alpha
            )
    if margin.min() < 1 < margin.max():
        panel.contour(*plane, margin, [1], colors="black", linewidths=0.8)
    # Not drawn, but it puts the computed values into the figure's data file.
    hidden = {"shading": "gouraud", "visible": False, "label": f"_J / T, {name}"}
    per_time = coarse[i] / e.duration
    panel.pcolormesh(10**columns, special.expit(rows), per_time, **hidden)
rule = squeezer_off_below(etas)
panel.plot(rule, etas, "k--", linewidth=0.9, label="_weak-signal tie")
for letter, (c, each) in zip("abcd", cases, strict=False):
    if each < 1:
        panel.plot(c, each, "ko", markerfacecolor="white", markersize=5)
        panel.annotate(letter, (c, each), (5, 4), textcoords="offset points")
panel.set(xscale="log", yscale="logit", xlabel="$C$", ylabel=r"efficiency $\eta$")
ticks = [0.2, 0.5, 0.7, 0.9, 0.97, 0.99, 0.999]
panel.set_yticks(ticks, map(str, ticks))
panel.set_yticks([], minor=True)
panel.set(xlim=plane[0][[0, -1]], ylim=etas[[0, -1]])
book.legend(figure, extra=key)
book.show(
    figure,
    "squeezing_map",
    f"""The readout with the most information at long times, with {number(squeezing, None)} dB of squeezing at hand.
    From light to dark, the three shades mark a lead over the runner-up of less than 1.2, of 1.2 to 3, and of more than 3 times. Dashed: the weak-signal
    rule [(5)](#eq-squeezer-off). The circles are the cases of the next figure.""",
    alt="A map over signal-to-noise ratio and efficiency, coloured by the best of three readouts.",
)

# %% tags=["remove-input"]
homodyne_wins = (logs.argmax(axis=0) == 0).any(axis=1)
homodyne_lead = np.exp((logs[0] - logs[1:].max(axis=0)).max())
if homodyne_wins.any():
    say(
        f"""
        Squeezed homodyne detection wins somewhere on the map for efficiencies from about {number(etas[homodyne_wins].min(), 2)}
        to {number(etas[homodyne_wins].max(), 2)}. It has at most {number(homodyne_lead, 2)} times the information of the runner-up.
        """
    )
else:
    say("Squeezed homodyne detection wins nowhere on this map.")
if squeezing and logs[:, 0, -1].argmax() == 1:
    say(
        r"""
        At the bottom of the map, plain counting wins even for a strong signal. Its information then goes as $\sqrt{2\eta_\text{c}\eta C}$, and that of squeezed homodyne
        detection as $\sqrt{\eta C/\sigma_\text{phase}}$. To draw level with a perfect counter, the squeezing that survives the loss must halve the noise: $\sigma_\text{phase} = \tfrac12$.
        No amount of squeezing does that once half of the light is lost.
        """
    )

# %% [markdown]
# ## The quantum limit, and how to reach it
#
# Could some fourth readout do better with the squeezed light? We chose the unsqueezer that leaves the
# fewest photons, but our aim is information, not darkness. Let the unsqueezer go further, to the factor $\sigma_\text{amp}$, as in panel (d) of the
# first figure. We call that *over-unsqueezing*. The amplitude variance is then 1, and the phase variance is $\sigma_\text{amp}(\sigma_\text{phase}+\eta\phi_j)$. Write it as the vacuum's 1 plus an addition $\phi_j'$:
#
# <a id="eq-over-unsqueezed"></a>
# $$
# \phi_j' = (\sigma_\text{amp}\sigma_\text{phase}-1)+\eta\sigma_\text{amp}\phi_j .
# \tag{6}
# $$
#
# Vacuum noise in both quadratures, with something added to the phase: **that is just modulated laser light.** The second term is our signal on a laser of flux $\eta\sigma_\text{amp}\mathcal N$. The first is the same in every mode, so it is a
# white phase noise of known size. The paper's theory therefore applies after all, to the sum of the two.
#
# Take its quantum bound [(Theory 13)](#eq-quantum-bound), with $\phi_j'$ as the eigenvalues. Changing $\theta$ leaves the eigenmodes alone, so only the terms $j = k$ survive. In them,
# $\theta\,\partial_\theta\phi_j' = \eta\sigma_\text{amp}\phi_j$, because the white noise does not depend on $\theta$. That gives
#
# $$
# \theta^2J^\text{EC} = \frac12\sum_j\frac{(\eta\sigma_\text{amp}\phi_j)^2}{(1+\phi_j')^2-1} ,
# $$
#
# and dividing above and below by $\sigma_\text{amp}^2$ leaves
#
# <a id="eq-lossy-limit"></a>
# $$
# \theta^2J^\text{EC} = \frac12\sum_j\frac{(\eta\phi_j)^2}{(\sigma_\text{phase}+\eta\phi_j)^2-1/\sigma_\text{amp}^2} .
# \tag{7}
# $$
#
# For laser light, [some measurement reaches this bound](#chapters/eigenmodes). And the unsqueezer has destroyed no information, since another squeezer could undo it.
# Hence [(7)](#eq-lossy-limit) is exactly the most that any measurement can learn from the squeezed light that survives the loss. Two things follow.
#
# - **Loss brings homodyne detection near the limit.** The homodyne information is the same sum without the $1/\sigma_\text{amp}^2$. That term matters most when $\phi_j$ is small, so no
#   measurement beats homodyne detection by more than the factor $1/[1-(\sigma_\text{amp}\sigma_\text{phase})^{-2}]$, at any $C$ and any $T$.
# - **A perfect counter can still reach it.** At long times, counting reaches the quantum limit of laser light, whatever the
#   spectrum of its phase. So over-unsqueezing and counting reaches [(7)](#eq-lossy-limit), if $\eta_\text{c} = 1$.
#
# To give this fourth readout to the library, we describe the laser light that it amounts to.


# %%
def over_unsqueezed(e):
    """The plain laser experiment that e becomes after over-unsqueezing."""
    amp, phase = variances(e.efficiency)
    flux = e.efficiency * amp * e.flux
    parts = {"signal": e.signal}
    excess = amp * phase - 1
    if excess > 1e-12:
        # An OU process that forgets within one step is white noise.
        shot_noise = 1 / (4 * flux * e.dt)
        parts["white"] = ns.OrnsteinUhlenbeck(excess * shot_noise, rate=100 / e.dt)
    return e.replace(signal=ns.Sum(**parts), flux=flux, efficiency=1, squeezing=0)


# %% tags=["remove-input"]
if excess_noise(eta):
    product = 1 + excess_noise(eta)
    most = product**2 / (excess_noise(eta) * (product + 1))
    say(
        rf"""
        With {number(squeezing, None)} dB and $\eta$ = {number(eta, None)}, no measurement of the squeezed light has more than {number(most)} times the homodyne information.
        """
    )

# %% [markdown]
# > **Note.** This is the limit for *this light*, not for every kind of light that we might send in. Laser light beats it on the left of the map.
# > [Gardner et al. (2025)](#cite-gardner2024) find the limit over all states of light. They show that where loss dominates, it takes
# > non-Gaussian states and measurements to reach it.
#
# ## Finite times
#
# The map is for long times. Does it hold for short ones? For each of its circled cases, we compute the informations of all four readouts at finite time, and simulate the
# experiments. For counting we use Stein's lower bound [(Theory 8)](#eq-stein).


# %% tags=["hide-input"]
def contestants(e):
    """For each readout: its experiment, its detector, and the name of the variance."""
    return {
        HOMODYNE: (e, "homodyne", "variance"),
        OFF: (e.replace(squeezing=0), "counting", "variance"),
        UNSQUEEZED: (e, "counting", "variance"),
        OVER: (over_unsqueezed(e), "counting", "signal.variance"),
    }


def information(e, readout, wrt):
    if readout == "homodyne":
        return ns.fisher.homodyne(e, wrt)
    return ns.fisher.counting_bound(e, wrt)


def draw_simulation(panel, index, name, e, readout, wrt, unit):
    """Plot one over the mean-square error. Return its distance from J, in standard errors."""
    run = ns.monte_carlo(e, readout, trials, seed, wrt=wrt, spectrum="expected")
    low, high = ns.Bootstrap([run], 1000, seed=seed).interval(run, "mse")
    value, *ends = 1 / (np.array([run.mse, high, low]) * e.duration * unit)
    style = book.colour(index, points=True)
    style |= {"linestyle": "", "label": f"_simulated, {name}"}
    book.points(panel, [e.duration], [value], [ends], **style)
    # The cube root of a mean square is nearly Gaussian, even with few trials.
    gap = np.cbrt(run.mse * information(e, readout, wrt)) - 1
    return abs(gap) * np.sqrt(4.5 * trials)


def verdict(rates, times, curves):
    """From which time on the map's choice is the best of the map's three readouts."""
    winner = max(rates, key=rates.get)
    best = np.max([curves[name] for name in rates], axis=0)
    behind = curves[winner] < best * (1 - 1e-9)
    choice = f"The map chooses *{winner}*."
    if behind[-1]:
        return f"{choice} But it assumes a continuous record, and at this time step another curve ends higher."
    if not behind.any():
        return f"{choice} It is the best of the map's three readouts at every time drawn."
    ahead = times[times > times[behind].max()]
    return f"{choice} It is the best of the map's three readouts from about $T$ = {number(ahead[0], 1)} on."


OVER = "over-unsqueeze and count"
figure, panels = book.panels(
    len(efficiencies), len(snrs), height=0.9 + 2.3 * len(efficiencies)
)
scores = []
verdicts = []
reached = []
for letter, panel, (c, each) in zip("abcd", panels, cases, strict=False):
    e = experiment(c, each)
    rates = {name: j / e.duration for name, j in long_time_informations(e).items()}
    unit = rates[HOMODYNE]
    # Long enough to forget the record's ends, and to measure the variance to a tenth.
    settled = 100 * np.sqrt(1 + s * c)
    enough = float(np.clip(100 / min(rates.values()), settled, 1e14 * dt))
    times = [*np.geomspace(max(0.1, dt), 30, 20), *np.geomspace(60, 30 * enough, 8)]
    times = np.unique(
        [e.replace(duration=t).duration for t in [*times, durations[0]]]
    )
    setups = [contestants(e.replace(duration=t)) for t in times]
    curves = {}
    for i, name in enumerate(setups[0]):
        curves[name] = np.array([information(*setup[name]) for setup in setups])
        panel.loglog(times, curves[name] / times / unit, **book.colour(i), label=name)
        setup = contestants(e.replace(duration=enough * 2.2**i))[name]
        # So many thermal photons make a trial slow.
        too_slow = name == UNSQUEEZED and excess_noise(each) > 29
        if information(*setup) >= 50 and not too_slow:
            scores.append(draw_simulation(panel, i, name, *setup, unit))
    limit = ns.fisher.quantum_limit(e.replace(duration=times[-1]))
    reached.append(curves[OVER][-1] / limit)
    verdicts.append(f"- **({letter})** {verdict(rates, times, curves)}")
    panel.set(title=rf"({letter}) $C$ = {number(c, None)}, $\eta$ = {each:g}")
    panel.set(xlabel="$T$", ylabel=r"$J\,/\,J^\mathrm{hom}_\mathrm{long}$")
    lowest = min(curve[-1] for curve in curves.values()) / times[-1] / unit
    panel.set_ylim(bottom=lowest / 2.2)
book.legend(figure, columns=2)
book.show(
    figure,
    "squeezing_finite",
    f"""Each readout's information over the long-time value for squeezed homodyne detection, with {number(squeezing, None)} dB. Lines are exact for homodyne detection, and
    Stein's bound for counting. Each point is one over the mean-square error of {trials:,} simulated experiments, fitted
    with the debiased likelihood, and has its 95% interval.""",
    alt="Information against observation time for four readouts, with simulated points, in each of the marked cases.",
)

# %% tags=["remove-input"]
say(*verdicts)
say(
    f"At the longest times, over-unsqueezing has at least {percent(min(reached) // 1e-3 / 1e3, 3)} of the quantum limit of the squeezed light. "
    + (
        f"""The {len(scores)} simulated errors lie within {max(scores):.1f} standard errors of their curves,
        {"as chance allows" if max(scores) < 4 else "**more than chance allows**"}."""
        if scores
        else "These cases are beyond the reach of a quick simulation."
    ),
)

# %% [markdown]
# A short record makes every $\phi_j$ small, just as a weak signal does, and so it favours switching the squeezer off.
#
# ## Should you squeeze?
#
# First find out where your light is lost, since only the loss before the unsqueezer argues against squeezing. Then compare your $C$ with [(5)](#eq-squeezer-off).
# Well below it, count photons and leave the squeezer off. Above it, squeezing *may* pay, but the true tie lies higher, and with much loss and a good counter there is none.


# %% tags=["hide-input"]
def best_of_two(e):
    return max(ns.splot.homodyne(e), ns.splot.counting(e))


def tie(squeezed_information, eta):
    """The least C at which this use of squeezed light catches up with plain counting."""

    def lead(snr):
        e = experiment(snr, eta)
        return squeezed_information(e) / ns.splot.counting(e.replace(squeezing=0)) - 1

    # The weak-signal rule for the quantum limit. No tie lies below it.
    product = 1 + excess_noise(eta)
    snr = counter_efficiency * variances(eta)[1] ** 2 / eta * (1 - product**-2)
    while lead(snr) < 0:
        if snr > 1e4:
            return "never"
        snr *= 2
    return optimize.brentq(lead, snr / 2, snr, xtol=1e-4 * snr)


if squeezing >= 0.1:
    say(
        f"""
        Here is the $C$ above which {number(squeezing, None)} dB of squeezing beats plain counting, at long times. The third column is for the better of squeezed homodyne detection and
        unsqueezing. The last is for the best possible measurement of the squeezed light, [(7)](#eq-lossy-limit).
        """
    )
    book.table(
        [r"$\eta$", "By the rule", "True tie", "With any measurement"],
        [
            [
                number(each, None),
                squeezer_off_below(each),
                tie(best_of_two, each),
                tie(ns.splot.quantum_limit, each),
            ]
            for each in (0.99, 0.9, 0.7, 0.6, 0.5)
        ],
    )

# %% [markdown]
# If squeezing does pay, let [(7)](#eq-lossy-limit) say whether an unsqueezer and a spectrometer could gain enough over homodyne detection to repay the trouble. We have left out
# dark counts, which hurt plain counting most. [The planning chapter](#chapters/planning) includes them.
#
# ## Exercises
#
# Take a perfect counter, $\eta_\text{c} = 1$, in all three.
#
# **1.** With little enough squeezing, unsqueezing and counting beats squeezed homodyne detection for a very weak
# signal, whatever the loss. Up to how many decibels?
#
# <details>
# <summary>Solution</summary>
#
# We need $R>1$, or $\eta(1-\eta)(s-1)^2<s$. The worst case is
# $\eta = \tfrac12$, where the condition is $(s-1)^2<4s$. So $s<3+2\sqrt2$, which is 7.66 dB. There the ratio should be 1:
#
# ```python
# e = ns.Experiment.from_snr(1e-6, 100, efficiency=0.5, squeezing=7.66)
# ns.splot.counting(e) / ns.splot.homodyne(e)
# ```
#
# </details>
#
# **2.** A tenth of the light is lost before the unsqueezer, and you may squeeze as hard as you like. How weak must the signal be for plain
# counting to beat every measurement of the squeezed light?
#
# <details>
# <summary>Solution</summary>
#
# As $s\to\infty$, $\sigma_\text{phase}\to1-\eta$ and $1/\sigma_\text{amp}\to0$. The quantum limit [(7)](#eq-lossy-limit) then equals the
# homodyne information, so we need only beat homodyne detection, which has $C\to\eta C/(1-\eta) = 9C$. The rule [(5)](#eq-squeezer-off) gives $C = 0.011$, and the full formulas
# [(Theory 4)](#eq-j-hom-long) and [(Theory 6)](#eq-j-count-long) tie at $C = 0.0131$. There the ratio should be 1:
#
# ```python
# e = ns.Experiment.from_snr(0.0131, 100, efficiency=0.9, squeezing=40)
# ns.splot.quantum_limit(e) / ns.splot.counting(e.replace(squeezing=0))
# ```
#
# </details>
#
# **3.** Suppose instead that the light is lost between the squeezer and the signal, and that $\mathcal N$ is the flux which meets the
# signal. What changes?
#
# <details>
# <summary>Solution</summary>
#
# The noise is still [(1)](#eq-lossy-light). But the signal now comes after the loss, so it adds $\phi_j$ where it added $\eta\phi_j$. Every result therefore holds with
# $C/\eta$ for $C$. In particular $\bar n$ and the lead $R$ are the same as before. It is the squeezed vacuum that must be
# kept from loss, all the way from one squeezer to the other.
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
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{Theory 8}
# $$
#
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{Theory 13}
# $$
#
# ### References
#
# - <a id="cite-gardner2024"></a>Gardner et al. (2025). *Stochastic waveform estimation at the fundamental quantum limit*. PRX Quantum **6**. [doi:10.1103/h91r-4ws9](<https://doi.org/10.1103/h91r-4ws9>). [arXiv:2404.13867](https://arxiv.org/abs/2404.13867).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.
# - <a id="cite-tsang2022"></a>Tsang (2022). *Quantum noise spectroscopy as an incoherent imaging problem*. [arXiv:2209.06104](https://arxiv.org/abs/2209.06104).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/detection",
    "chapters/eigenmodes",
    "chapters/planning",
)
