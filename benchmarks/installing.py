"""The README's first command, beside the first release's. It needs git, and pip's index."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from harness import Corpora, Report, seconds

ROOT = Path(__file__).parent.parent
COMMITS = {"ours": "HEAD", "the first release": "c938e3e"}


def time_first_command(commit: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
        command = re.findall(r"```sh\n(.*)\n```", Path(folder, "README.md").read_text("utf-8"))[0]
        return seconds(
            lambda: subprocess.run(command, shell=True, cwd=folder, check=True, capture_output=True)
        )


def run(_: Corpora, report: Report) -> None:
    # A user installs on all their cores.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, range(os.cpu_count() or 1))
    times = {name: time_first_command(commit) for name, commit in COMMITS.items()}
    os.sched_setaffinity(0, cores)
    for name, elapsed in times.items():
        report.add(f"The first command: {name}, s", elapsed)
    report.add("The first command: share of the time", times["ours"] / times["the first release"])
