"""Adding components and their first call, beside loading en_core_web_sm, each in a new process."""

import json
import subprocess
import sys

from harness import Corpora, Report, peer_name

# Linux's high-water mark, as getrusage would report the parent's.
PROBE = """
import json, re, time, spacy
def peak_megabytes():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
nlp = spacy.blank("en")
before, started = peak_megabytes(), time.perf_counter()
{action}
print(json.dumps([time.perf_counter() - started, peak_megabytes() - before]))
"""


def probe(action: str) -> list[float]:
    command = [sys.executable, "-c", PROBE.format(action=action)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def run(_: Corpora, report: Report) -> None:
    actions = {
        "adding the chunker and its first call": "nlp.add_pipe('dsdm_chunker'); nlp('Owls hunt.')",
        "adding dsdm_wsd and its first call": "nlp.add_pipe('dsdm_wsd'); nlp('Owls hunt.')",
        "load() and the first Doc": "import spacy_dsdm; spacy_dsdm.load()('Owls hunt.')",
        "loading en_core_web_sm": f"spacy.load({peer_name()!r})",
    }
    rounds = [{name: probe(action) for name, action in actions.items()} for _ in range(5)]
    for name in actions:
        report.add(f"Start-up: {name}, s", min(one[name][0] for one in rounds))
        report.add(f"Start-up: {name}, MB more at peak", max(one[name][1] for one in rounds))
