"""Print the tables of docs/performance.md. Name parts to run only those."""

import sys

from . import library, waiting

PARTS = {"library": library.report, "commands": waiting.commands, "book": waiting.book}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"the parts are {', '.join(PARTS)}, not {', '.join(unknown)}")
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
