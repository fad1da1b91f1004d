"""Run chapters side by side, and tell the person waiting how far they have got.

Each core gets one kernel, which takes one chapter after another, so that it imports the library
only once. The first failure stops them all. Progress is a live line on a terminal, and occasional
lines in a log.
"""

import asyncio
import os
import re
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Coroutine, Iterator, Mapping
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode, v4

from .._montecarlo.runner import cores
from ._chapters import record
from ._opening import IN_A_CHECKOUT

MAX_KERNELS = 4  # each holds its own copy of the libraries, and simulations use every core anyway
TICK = 0.2  # seconds between updates of the live line
LOG_INTERVAL = 10.0  # seconds between lines in a log, at the least
# Each library of linear algebra has its own variable. The last is that of Apple's Accelerate.
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# New objects between searches for garbage. At Python's 700 those take a tenth of Sphinx's time.
GARBAGE_THRESHOLD = 50_000
# A kernel that reads no IPython settings of the machine or the environment. It also goes without
# the debugger and the completer, which are slow to import.
LAUNCH = f"""
import gc, sys
gc.set_threshold({GARBAGE_THRESHOLD})
sys.modules["debugpy"] = sys.modules["jedi"] = None
from IPython.core import application
application.ENV_CONFIG_DIRS.clear()
application.SYSTEM_CONFIG_DIRS.clear()
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
"""
FORGET = """
from noisespec.book._opening import forget_chapter
forget_chapter()
import gc; gc.freeze(); del gc  # only modules are left, and later searches may pass over them
"""
# What tqdm writes during a simulation.
TRIALS_BAR = re.compile(r"\r *(?P<share>\d+%)\|[^\r\n]*?<(?P<left>[\d:?]+),[^\]]*\] *\n?")
NO_WORKERS = re.compile(r"Warning: .* has no workers.*\n?")  # no longer true once the run ends


class BuildError(RuntimeError):
    """A chapter or the book's build has failed."""


class Progress:
    """Tells where each chapter is, from the place that it has put in `running`."""

    def __init__(self, total: int) -> None:
        self.total = total
        self.started = 0
        self.running: dict[str, str] = {}
        self.width = 0  # of the live line, which the next one must cover
        self.began = time.monotonic()
        self.spoke = self.began

    def start(self, chapter: str) -> None:
        self.started += 1
        self.running[chapter] = "starting"
        count = f" ({self.started} of {self.total})" if self.total > 1 else ""
        self.say(f"Running {chapter}{count}")

    def show(self) -> None:
        now = time.monotonic()
        places = "; ".join(f"{chapter}: {place}" for chapter, place in self.running.items())
        line = f"  {now - self.began:.0f} s  {places}"
        if sys.stderr.isatty():
            self.overwrite(line[: shutil.get_terminal_size().columns - 1])
        # Ever more rarely, so that a run of hours leaves a short log.
        elif places and now - self.spoke > max(LOG_INTERVAL, (now - self.began) / 10):
            self.say(line)

    def say(self, line: str) -> None:
        self.overwrite("")
        print(line, file=sys.stderr, flush=True)
        self.spoke = time.monotonic()

    def overwrite(self, line: str) -> None:
        if line or self.width:
            print(f"\r{line:<{self.width}}\r", end="", file=sys.stderr, flush=True)
        self.width = len(line)


def run(notebooks: Mapping[str, NotebookNode], folder: Path, in_checkout: bool = False) -> None:
    """Give each notebook its outputs and its run time, working in `folder`."""
    count = min(cores(), MAX_KERNELS, len(notebooks))
    waiting = iter(notebooks.items())
    progress = Progress(len(notebooks))
    # pyzmq needs a selector loop, which is not the default on Windows.
    runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty_profile, runner:
        environment = (ONE_THREAD if count > 1 else {}) | dict(os.environ)
        environment |= {"IPYTHONDIR": empty_profile, "PYTHONSTARTUP": ""}
        environment[IN_A_CHECKOUT] = str(int(in_checkout))
        jobs = [_work(waiting, folder, environment, progress) for _ in range(count)]
        runner.run(_supervise(jobs, progress))


async def _supervise(jobs: list[Coroutine[Any, Any, None]], progress: Progress) -> None:
    """Wait for the jobs. A failure, Ctrl-C or a batch queue's SIGTERM stops them all."""
    workers = pending = set(map(asyncio.create_task, jobs))
    # An exception from the handler would land in whichever task was running, so it only takes note.
    signals = []
    previous = signal.signal(signal.SIGTERM, lambda number, _: signals.append(number))
    try:
        while pending:
            done, pending = await asyncio.wait(pending, timeout=TICK, return_when="FIRST_EXCEPTION")
            if signals:
                raise KeyboardInterrupt
            for worker in done:
                worker.result()  # raises its failure
            progress.show()
    finally:
        for worker in workers:
            worker.cancel()
        await asyncio.gather(*workers, return_exceptions=True)
        signal.signal(signal.SIGTERM, previous)
        progress.overwrite("")


class _ThisInterpreter(KernelSpecManager):
    """Use the Python that is running now, whatever kernels the user has registered."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        command = [sys.executable, "-P", "-c", LAUNCH, "-f", "{connection_file}"]
        command += ["--HistoryManager.enabled=False", "--log-level=ERROR"]
        return KernelSpec(argv=command, language="python")


async def _work(
    waiting: Iterator[tuple[str, NotebookNode]],
    folder: Path,
    environment: dict[str, str],
    progress: Progress,
) -> None:
    """Run waiting chapters in one kernel, until none is left."""
    manager = AsyncKernelManager(kernel_spec_manager=_ThisInterpreter())
    connection = None
    try:
        for name, notebook in waiting:
            progress.start(name)
            if connection is None:
                await manager.start_kernel(cwd=str(folder), env=environment, stdout=DEVNULL)
                connection = manager.client()
                connection.start_channels(hb=False)
                await connection.wait_for_ready()
            await _Chapter(name, notebook, manager, connection, progress).run()
            del progress.running[name]
    finally:
        if connection:
            connection.stop_channels()
        if manager.has_kernel:
            await manager.shutdown_kernel(now=True)


class _Chapter(NotebookClient):
    def __init__(
        self, name: str, notebook: NotebookNode, manager: Any, connection: Any, progress: Progress
    ) -> None:
        super().__init__(notebook, manager, record_timing=False, coalesce_streams=True)
        self.name = name
        self.kc = connection
        self.progress = progress
        self.place = ""
        self.bar_is_open = False  # a bar ends with a line break, which may come in a later message

    async def run(self) -> None:
        try:
            await self._forget()
            await self._execute_cells()
        except CellExecutionError as error:
            raise BuildError(f"the {self.name} chapter failed: {error.evalue}") from error
        except DeadKernelError:
            raise BuildError(f"the {self.name} chapter failed: its process died") from None

    async def _forget(self) -> None:
        """Run as a cell, for which nbclient notices a kernel that dies."""
        self.nb.cells.append(v4.new_code_cell(FORGET))
        await self.async_execute_cell(self.nb.cells[-1], -1, store_history=False)
        self.nb.cells.pop()

    async def _execute_cells(self) -> None:
        start = time.perf_counter()
        code = [(i, cell) for i, cell in enumerate(self.nb.cells) if cell.cell_type == "code"]
        for count, (index, cell) in enumerate(code, 1):
            self.place = f"cell {count} of {len(code)}"
            self.progress.running[self.name] = self.place
            await self.async_execute_cell(cell, index, execution_count=count)
        self.nb.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
        self.nb.metadata.setdefault("papermill", {})["duration"] = time.perf_counter() - start

    def output(self, outs: list[Any], msg: dict[str, Any], *place: Any) -> NotebookNode | None:
        """The person waiting sees warnings, and gets a progress bar in the notebook's place."""
        content = msg["content"]
        if warning := record(content, "warning"):
            self.progress.say(f"{self.name}: Warning: {warning['text']}")
        if content.get("name") == "stderr":
            text = self._without_bars(content["text"])
            for line in re.findall("^Warning: .*", text, re.MULTILINE):
                self.progress.say(f"{self.name}: {line}")
            content["text"] = NO_WORKERS.sub("", text)
            if not content["text"]:
                return None
        return super().output(outs, msg, *place)

    def _without_bars(self, text: str) -> str:
        if self.bar_is_open:
            text = text.removeprefix("\n")
        self.bar_is_open = False
        for bar in TRIALS_BAR.finditer(text):
            place = self.place
            if bar["share"] != "100%":
                place += f", simulation {bar['share']} done, {bar['left']} left"
            self.progress.running[self.name] = place
            self.bar_is_open = not bar[0].endswith("\n")
        return TRIALS_BAR.sub("", text)
