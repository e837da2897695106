"""The `blocks` role model, trained on EWT: accuracy with and without tags, and speed."""

from functools import partial

from harness import Corpora, Report, best_seconds, new_pipeline, pipe_seconds
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.doc.frames import read_frames
from spacy_dsdm.tasks.roles.gold import kind_of

EPOCHS = 5


def run(corpora: Corpora, report: Report) -> None:
    training, test = corpora.propbank("train"), corpora.propbank("test")
    english = spacy_dsdm.train("srl", training, model="blocks", epochs=EPOCHS)
    # As for a language with no tagger: it learns from words alone, and is given only words.
    bare = [untagged(doc) for doc in training]
    other = spacy_dsdm.train("srl", bare, lang="xx", model="blocks", epochs=EPOCHS)
    for name, nlp in (("with the bundled tagger", english), ("with no tags", other)):
        scores = spacy_dsdm.evaluate(nlp, test)
        for key in ("roles_f", "predicates_f", "roleset_acc"):
            report.add(f"Blocks, EWT test, given words, {name}: {key}", 100 * scores[key])
    texts = [doc.text for doc in test]
    pipelines = {"blocks": english, "default": new_pipeline("srl")}
    times = best_seconds({n: partial(pipe_seconds, nlp, texts) for n, nlp in pipelines.items()}, 3)
    report.add(
        "Blocks, raw text: times as fast as parsing for roles", times["default"] / times["blocks"]
    )


def untagged(doc: Doc) -> Doc:
    """Only the verbs keep their frames: without tags, every predicate counts as a verb."""
    copy = Doc(doc.vocab, [t.text for t in doc], sent_starts=[t.is_sent_start for t in doc])
    copy.spans["roles"] = [
        Span(copy, span.start, span.end, span.label_, kb_id=span.kb_id_)
        for frame in read_frames(doc.spans["roles"])
        if kind_of(frame.predicate[0]) == "verb"
        for span in (frame.predicate, *frame)
    ]
    return copy
