# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: fda40471b243
#       format: 1
#       notes: c757db2a7a49
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The paper's claims
#
# Each row states a claim of the paper in our words, a test for it, and the number that this build
# finds. The paper's claims are qualitative, so the thresholds are ours. So is the grid of $C$ and $T$:
# the paper's text does not give its own. So a test that passes at some of our points and fails at others
# says nothing against the paper, and its verdict is *depends on the grid*. One that passes at all of them
# *holds*.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C
durations = [10, 100, 1e3, 1e4, 1e5, 1e6, 1e7]  # times T of the simulations
dt = 0.01  # time between samples
trials = 5000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "claims", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)


def over(function, times):
    return np.array(
        [[function(ns.Experiment.from_snr(c, t, dt)) for t in times] for c in snrs]
    )


def departure(time):
    pairs = [
        (ns.fisher.homodyne, ns.splot.homodyne),
        (ns.fisher.counting_bound, ns.splot.counting),
        (ns.fisher.quantum_limit, ns.splot.quantum_limit),
    ]
    ratios = [over(finite, [time]) / over(limit, [time]) for finite, limit in pairs]
    return abs(np.array(ratios) - 1).max(axis=0)


def verdict(passes):
    if not np.size(passes):
        return "**Not tested.**"
    if np.all(passes):
        return "**Holds.**"
    return "**Depends on the grid.**" if np.any(passes) else "**Not on this grid.**"


def report(*rows):
    cells = [[claim, test, f"{word} {found}."] for claim, test, found, word in rows]
    book.table(["Claim", "Test", "Verdict"], cells)


# %% [markdown]
# ## Information

# %% tags=["hide-input"]
times = np.geomspace(max(0.1, dt), 100, 31)
homodyne = over(ns.fisher.homodyne, times)
stein = over(ns.fisher.counting_bound, times)
quantum = over(ns.fisher.quantum_limit, times)
weak = f"$C$ = {number(snrs[0], None)}"
integrals = [
    over(lambda e, f=f: f(e, method="integral") / f(e), [100])
    for f in (ns.splot.homodyne, ns.splot.counting)
]
law = (
    snrs[0] * over(lambda e: ns.splot.counting(e) / ns.splot.homodyne(e), [100])[0, 0]
)
share, gain, gap = (homodyne / quantum)[0], (stein / homodyne)[0], 1 - stein / quantum
late, early = departure(1000), departure(5)
say(
    f"""
    The tests use $C$ = {book.listed(snrs)}. Where no time is named, $T$ runs from
    {number(times[0], None)} to {number(times[-1], None)}.
    """
)
report(
    [
        "The paper's long-time integrals give its closed forms (3.3) and (3.4).",
        "Integrate numerically.",
        f"They {book.agreement(integrals, 1, 1e-9)}",
        verdict(np.allclose(integrals, 1, rtol=0, atol=1e-9)),
    ],
    [
        "A weak signal gives counting $1/C$ times the information.",
        f"$C$ times the ratio, at {weak}, is within 10% of 1.",
        f"It is {number(law)}",
        verdict(abs(law - 1) < 0.1),
    ],
    [
        "All three informations tend to their limits.",
        "They are within 1% at $T$ = 1000.",
        f"Within {percent(late.max())}",
        verdict(late < 0.01),
    ],
    [
        r"The limits are adequate beyond $T\approx5$.",
        "They are within 15% at $T$ = 5.",
        f"Within {percent(early.max())}",
        verdict(early < 0.15),
    ],
    [
        "Homodyne falls far short of the quantum limit at low $C$.",
        f"It stays below a quarter of it at {weak}.",
        f"At most {percent(share.max())}",
        verdict(share < 0.25),
    ],
    [
        "Stein's bound and the quantum limit are close.",
        "The gap stays below 10%.",
        f"At most {percent(gap.max())}",
        verdict(gap < 0.1),
    ],
    [
        "Counting stays superior at low $C$ and short $T$.",
        f"It has over twice the information at {weak}.",
        f"{number(gain.min())} times at the lowest",
        verdict(gain > 2),
    ],
)

# %% [markdown]
# ## Estimation
#
# The estimator is our reading of the paper's: its long-time likelihoods, with the spectrum of the
# *sampled* signal. [The paper allows two other readings](#chapters/maximum_likelihood/which-spectrum-to-fit).

# %% tags=["hide-input"]
experiments = [ns.Experiment.from_snr(c, t, dt) for c in snrs for t in durations]
runs = [ns.sweep(experiments, r, trials, seed) for r in ("homodyne", "counting")]
shape = (2, len(snrs), len(durations))
mse = np.reshape([[run.mse for run in row] for row in runs], shape)
efficiency = np.reshape([[run.efficiency for run in row] for row in runs], shape)
final, allowed = abs(efficiency[..., -1] - 1), 0.02 + 4 * np.sqrt(2 / trials)
ratio = (mse[0] / mse[1])[0]
factor = np.exp(abs(np.log(efficiency)))
mismatch = np.exp(abs(np.log(efficiency[1] / efficiency[0])))


def mse_error(run):
    return np.std((run.estimates - 1) ** 2, ddof=1) / np.sqrt(trials)


def obeys_biased_bound(run):
    slope = ns.bias_slope(run.experiment, min(trials, 2000), seed)
    information = ns.fisher.homodyne(run.experiment)
    floor = (1 + slope.value) ** 2 / information + run.bias**2
    doubt = 2 * (1 + slope.value) * slope.standard_error / information
    return run.mse > floor - 3 * np.hypot(doubt, mse_error(run))


beaten = [run for run in runs[0] if run.mse + 3 * mse_error(run) < run.bound]
obeyed = [obeys_biased_bound(run) for run in beaten]
excess = np.array([run.efficiency - 1 for run in beaten])
relative = [
    ns.monte_carlo(
        ns.Experiment(ns.OrnsteinUhlenbeck(v), snrs[-1] / (8 * v), 200 * dt, dt),
        "homodyne",
        200,
        seed,
        engine="direct",
    ).mse
    / v**2
    for v in (1, 1e-3)
]
say(f"The simulations use {trials:,} trials at $T$ = {book.listed(durations)}.")
report(
    [
        "Both errors approach their bounds.",
        f"Efficiencies are within {percent(allowed)} of 1 at the longest time.",
        f"Within {percent(final.max())}",
        verdict(final < allowed),
    ],
    [
        "Errors never differ much from the bounds.",
        "They stay within a factor of 3.",
        f"A factor of {number(factor.max(), 2)}",
        verdict(factor < 3),
    ],
    [
        "Bias lets homodyne beat its bound.",
        "Where it does, it obeys the bound for biased estimators.",
        f"At {sum(obeyed)} of {len(beaten)} such points"
        if beaten
        else "It never does here",
        verdict(obeyed),
    ],
    [
        "It beats the bound only slightly.",
        "Those efficiencies stay below 135%.",
        f"From {percent(1 + excess.min())} to {percent(1 + excess.max())}"
        if beaten
        else "There are none",
        verdict(excess < 0.35),
    ],
    [
        "Counting has the smaller error at low $C$.",
        f"The ratio of errors stays above 2 at {weak}.",
        f"{number(ratio.min())} at the lowest",
        verdict(ratio > 2),
    ],
    [
        "The ratio of errors follows the ratio of informations.",
        "They stay within a factor of 3.",
        f"A factor of {number(mismatch.max(), 2)}",
        verdict(mismatch < 3),
    ],
    [
        r"Errors scale as $\theta^2$ at fixed $C$.",
        r"Repeat one point with $\theta = 0.001$.",
        f"They {book.agreement(*relative, 1e-6)}",
        verdict(abs(relative[1] / relative[0] - 1) < 1e-6),
    ],
)
unaliased = ns.monte_carlo(
    experiments[-1], "counting", trials, seed, spectrum="continuous"
)
say(
    rf"""
    At $C$ = {number(snrs[-1], None)} and $T$ = {number(durations[-1], None)}, counting has an efficiency of
    {percent(efficiency[1, -1, -1])}. Fitting the continuous spectrum $2\theta/(1+\omega^2)$ to the same data gives
    {percent(unaliased.efficiency)}, so the first row
    {"**hangs on our reading**" if unaliased.efficiency < 1 - allowed <= efficiency[1, -1, -1] else "does not hang on our reading here"}.
    """
)

# %% [markdown]
# ## Strong signals
#
# The paper claims its advantage for weak signals. Here is what happens far outside that regime, whatever
# the grid above.

# %% tags=["hide-input"]
bright = ns.Experiment.from_snr(100, 5)
brighter = ns.Experiment.from_snr(1000, 2)
hom = ns.fisher.homodyne(brighter)
count = ns.fisher.counting(brighter, 2000, seed)
lead = (hom - count.value) / count.standard_error
say(
    rf"""
    **The two bounds part.** At $C$ = {bright.snr:g} and $T$ = {bright.duration:g}, Stein's bound is
    {percent(ns.fisher.counting_bound(bright) / ns.fisher.quantum_limit(bright))} of the quantum limit and
    {percent(ns.fisher.counting_bound(bright) / ns.splot.counting(bright))} of its own long-time limit.
    """,
    rf"""
    **{"Homodyne can win" if lead > 3 else "Homodyne catches up" if lead > -3 else "Counting still wins"}.** At $C$ = {brighter.snr:g} and
    $T$ = {brighter.duration:g}, homodyne detection has $\theta^2J$ = {number(hom)} and counting has
    {book.measured(*count)}. That is its exact information, not a bound. (Both examples have
    $\delta t$ = {bright.dt:g}.)
    """,
)

# %% [markdown]
# The two have one cause: Fourier modes are not the eigenmodes of a short record. The paper calls
# the exact counting likelihood intractable, to its authors' knowledge, and so could not make the second
# comparison. For the OU signal [it can be computed](#chapters/exact_counting), and that chapter maps where
# each readout wins.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/maximum_likelihood/which-spectrum-to-fit",
    "chapters/exact_counting",
)
