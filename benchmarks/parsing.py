"""The bundled parser: accuracy, speed beside en_core_web_sm, and growth with sentence length."""

import tracemalloc
from functools import partial

import spacy
from harness import Corpora, Report, best_seconds, new_pipeline, peer_name, pipe_seconds, seconds
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm


def one_sentence(nlp: Language, words: list[str], length: int) -> Doc:
    return Doc(nlp.vocab, words[:length], sent_starts=[True] + [False] * (length - 1))


def peak_bytes(nlp: Language, doc: Doc) -> int:
    """Of NumPy's arrays. The search itself takes no more than its longest piece needs."""
    tracemalloc.start()
    nlp(doc)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run(corpora: Corpora, report: Report) -> None:
    nlp, test = new_pipeline("tagger", "parser"), corpora.ewt("test")
    texts = [doc.text for doc in test]
    parser = nlp.get_pipe("dsdm_parser")
    default = parser.beam_width  # type: ignore[attr-defined]
    for given, width in (("words", 1), ("words", 16), ("text", default), ("words", default)):
        parser.beam_width = width  # type: ignore[attr-defined]
        scores = spacy_dsdm.evaluate(nlp, test, given=given)
        for measure in ("uas", "las"):
            name = f"Parser, EWT test, given {given}, beam {width}: {measure.upper()}"
            report.add(name, 100 * scores[f"dep_{measure}"])
    peer = spacy.load(peer_name(), exclude=["ner"])
    jobs = {"ours": partial(pipe_seconds, nlp, texts), "peer": partial(pipe_seconds, peer, texts)}
    times, n_tokens = best_seconds(jobs, 4), sum(map(len, map(nlp.make_doc, texts)))
    for name, elapsed in times.items():
        report.add(f"Tagger and parser, raw text: {name}, µs a token", 1e6 * elapsed / n_tokens)
    report.add("Tagger and parser, raw text: times as fast", times["peer"] / times["ours"])
    words = [token.text for doc in test for token in doc if not token.is_punct]

    def time_length(length: int) -> float:
        return seconds(partial(nlp, one_sentence(nlp, words, length)))

    times = best_seconds({str(n): partial(time_length, n) for n in (2_000, 20_000)}, 5)
    short, long = (peak_bytes(nlp, one_sentence(nlp, words, n)) for n in (2_000, 20_000))
    report.add("One sentence, 20,000 words against 2,000: time", times["20000"] / times["2000"])
    report.add("One sentence, 20,000 words against 2,000: memory", long / short)
