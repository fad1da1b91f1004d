"""Questions about what the fourth release added: a plan's answers, and draws on a background."""

from functools import partial

import noisespec as ns
from released.probes import paper

JSON_COMMANDS = [
    "plan --snr 1 --precision 0.1 --duration 100 --background 0.01",
    "plan --snr 0.1 --detect --cavities 2 --offset 2 --linewidth 1.5 --carrier 1e-3",
    "plan --snr 0.01 --precision 0.1 --squeezing 10 --efficiency 0.8",
    "fit record.npy --dt 0.1",
]


def monte_carlo():
    def run(e):
        return ns.monte_carlo(e, "counting", 4, 3, engine="banded").estimates

    yield "dark counts", partial(run, paper(1, 1e4, background=0.1))
    yield "thermal photons", partial(run, paper(1, 1e4, efficiency=0.8).replace(squeezing=6))


# Each group, and its relative tolerance.
NUMBERS = {monte_carlo: 1e-5}

CHECKPOINTED = {
    "few dark counts": {"e": paper(0.1, 1e5, background=0.01), "readout": "counting"},
}
