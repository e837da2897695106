"""How near the student comes to its teacher, in answers and in speed."""

import json
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc

from ...io.packing import write_file
from ...tasks.registry import find_task
from ..evaluate import evaluate

TOKENS_TO_TIME = 4000
WARM_UP = "The tide turned."


def measure_agreement(
    student: Language, components: Sequence[str], docs: list[Doc]
) -> dict[str, float]:
    """From raw text, with the teacher's labels as the right answers."""
    scores = evaluate(student, docs, given="text") if docs else {}
    keys = (key for component in components for key in find_task(component).measures.agreement)
    return {key: scores[key] for key in keys if scores.get(key) is not None}


def measure_speed(nlp: Language, docs: list[Doc]) -> float:
    """Tokens a second, on the first few of the Docs' texts."""
    totals = list(accumulate(map(len, docs)))
    count = next((i for i, total in enumerate(totals, 1) if total >= TOKENS_TO_TIME), len(docs))
    texts = [doc.text for doc in docs[:count]]
    nlp(WARM_UP)
    started = time.perf_counter()
    deque(nlp.pipe(texts), maxlen=0)
    return totals[count - 1] / (time.perf_counter() - started)


def remembered_speed(teacher: Language, docs: list[Doc], folder: Path) -> float:
    """Kept with the labels, so that training again does not run the teacher again."""
    file = folder / "speed.json"
    with suppress(OSError, ValueError, TypeError, LookupError):
        return float(json.loads(file.read_bytes())["tokens_a_second"])
    speed = measure_speed(teacher, docs)
    write_file(file, [json.dumps({"tokens_a_second": speed}).encode()])
    return speed
