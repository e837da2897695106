"""Valid frames, names' senses and definitions: what each changes, and what it costs."""

import subprocess
import sys
from typing import Any

import spacy
from harness import Corpora, Report, new_pipeline
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.api.evaluate import starting_doc

# The files that were held out to tune the bundled table. It was then trained on them too.
SEMCOR_STEP = 6
COST = """
import time, tracemalloc, spacy_dsdm
nlp = spacy_dsdm.load()
doc = nlp("John sold the boat.")
started = time.process_time()
tracemalloc.start()
doc[3]._.definition, doc._.frames[0].definition
print(time.process_time() / started, tracemalloc.get_traced_memory()[0] / 1e6)
"""


def unconstrained(nlp: Language, kind: str) -> Language:
    """The same tables, without the rule that is saved with them."""
    pipe: Any = nlp.get_pipe(f"dsdm_{kind}")
    vars(pipe.own_weights()).update(
        {"inventory": None} if kind == "srl" else {"minds_names": False}
    )
    return nlp


def valid_frames(corpora: Corpora, report: Report) -> None:
    gold = corpora.propbank("dev")
    free, masked = (new_pipeline("tagger", "parser", "srl") for _ in range(2))
    for name, nlp in (("any frame", unconstrained(free, "srl")), ("valid frames", masked)):
        scores = spacy_dsdm.evaluate(nlp, gold)
        docs = list(nlp.pipe(starting_doc(nlp, doc, "words") for doc in gold))
        frames = [frame for doc in docs for frame in doc._.frames]
        listed = [frame for frame in frames if not frame.is_guess]
        figures = {
            "roles_f": 100 * scores["roles_f"],
            "roleset_acc": 100 * scores["roleset_acc"],
            "frames": len(frames),
            "guesses": len(frames) - len(listed),
            "frames with a role that their roleset lacks": sum(
                not all(frame.describe(span.label_) for span in frame) for frame in listed
            ),
        }
        for measure, value in figures.items():
            report.add(f"EWT dev, {name}: {measure}", value)


def names(corpora: Corpora, report: Report) -> None:
    def read(path: str) -> list[Doc]:
        return spacy_dsdm.read_corpus(corpora.root / path, spacy.blank("en").vocab)

    semcor = [
        doc
        for doc in read("semcor3.0")
        if sum(span.label_.startswith("noun.") for span in doc.spans["senses"]) > 50
    ]
    sets = {"semeval2007": read("wsd-evaluation/semeval2007"), "SemCor": semcor[::SEMCOR_STEP]}
    pipelines = {
        "any sense": unconstrained(new_pipeline("wsd"), "wsd"),
        "names' senses": new_pipeline("wsd"),
    }
    for corpus, docs in sets.items():
        for name, nlp in pipelines.items():
            scores = spacy_dsdm.evaluate(nlp, docs, given="words")
            for key in ("senses_p", "senses_f"):
                report.add(f"{corpus}, given words, {name}: {key}", 100 * scores[key])


def cost(report: Report) -> None:
    output = subprocess.check_output([sys.executable, "-c", COST], text=True)
    ratio, megabytes = map(float, output.split())
    report.add("A first sentence with definitions, against one without: CPU time", ratio)
    report.add("Definitions, once loaded: MB", megabytes)


def run(corpora: Corpora, report: Report) -> None:
    valid_frames(corpora, report)
    names(corpora, report)
    cost(report)
