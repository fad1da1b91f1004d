"""Make chapters run in this interpreter, whatever kernels the user has registered."""

import json
import os
import sys
from pathlib import Path


def pinned_kernel(folder: Path) -> dict[str, str]:
    """Write a kernel called python3 into `folder`. Return the environment that makes it win."""
    spec = folder / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
    command += ["-f", "{connection_file}", "--HistoryManager.enabled=False", "--log-level=ERROR"]
    spec.write_text(json.dumps({"argv": command, "display_name": "Python 3", "language": "python"}))
    paths = [str(folder), os.environ.get("JUPYTER_PATH", "")]
    return {"JUPYTER_PATH": os.pathsep.join(filter(None, paths))}
