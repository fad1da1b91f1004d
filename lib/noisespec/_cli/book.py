"""``noisespec build`` and ``noisespec rerun``. They import the book's tools only when run."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .._lab import table
from .._model.checks import warn_once


def register(commands: Any) -> None:
    build = commands.add_parser(
        "build",
        help="build the whole book, with your own parameters if you like",
        description="Build the book. A parameter reaches every chapter that takes it;\n"
        "CHAPTER.NAME, as in fisher.durations, reaches one.",
        epilog=chapter_help,
    )
    rerun = commands.add_parser(
        "rerun",
        help="run one chapter, and save its page, notebook, figures and data",
        description="Run one chapter, and save its page, notebook, figures and data.",
        epilog=chapter_help,
    )
    rerun.add_argument("chapter", help="one of the chapters listed below")
    for parser, folder in ((build, "noisespec-book"), (rerun, "noisespec-CHAPTER")):
        parser.add_argument("--out", metavar="DIR", help=f"where to write (default: {folder})")
        parser.add_argument(
            "-p",
            "--parameter",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter; write a list as 0.5,5",
        )
        parser.add_argument(
            "-f",
            "--file",
            type=Path,
            action="append",
            default=[],
            help="a YAML file of parameters; a later file wins, and -p wins over all",
        )
    build.set_defaults(run=run, chapter=None)
    rerun.set_defaults(run=run)


def chapter_help() -> str:
    from ..book._chapters import chapters
    from ..book._parameters import meanings

    taken = [", ".join(parameters) for parameters in chapters().values()]
    meaning = meanings(*chapters())
    return "\n\n".join(
        [
            table({"chapter": list(chapters()), "parameters": taken}),
            table({"parameter": list(meaning), "meaning": list(meaning.values())}),
        ]
    )


def run(options: argparse.Namespace) -> None:
    from ..book._chapters import chapters
    from ..book._parameters import settings

    chapter = options.chapter
    names = list(chapters()) if chapter is None else [chapter]
    chosen = settings(names, dict(options.parameter), list(map(_parameter_file, options.file)))
    out = Path(options.out or f"noisespec-{chapter or 'book'}").expanduser().resolve()

    from ..book._build import build, rerun  # slow to import, so a mistake is reported first

    if chapter is None:
        build(out, chosen)
        print(out / "index.html")
    else:
        rerun(chapter, out, chosen)
        print(f"The page to read is {out / f'{chapter}.html'}", file=sys.stderr)
        print(out / f"{chapter}.ipynb")


def _parameter_file(path: Path) -> dict[str, Any]:
    """Values stay text, as on the command line. YAML would make 1:10 into 70, and 010 into 8."""
    import yaml

    class AsTyped(yaml.SafeLoader):
        def flatten_mapping(self, node: yaml.MappingNode) -> None:
            names = [key.value for key, _ in node.value]
            for name in names:
                if names.count(name) > 1:
                    warn_once(f"{path} sets {name} more than once, and the last value wins")
            super().flatten_mapping(node)

    for kind in ("int", "float", "bool", "timestamp"):
        AsTyped.add_constructor(f"tag:yaml.org,2002:{kind}", AsTyped.construct_scalar)  # type: ignore[type-var]
    try:
        values = yaml.load(path.read_bytes(), AsTyped) or {}
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except yaml.reader.ReaderError:
        raise ValueError(f"{path} is not plain text in UTF-8; save it in that encoding") from None
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(values, dict):
        raise ValueError(f"{path} must hold lines such as 'snrs: [0.5, 5]'")
    if (version := values.pop("format", "1")) not in ("1", "1.0"):
        raise ValueError(f"{path} has format {version}, and this noisespec reads format 1")
    return {str(name): value for name, value in values.items()}
