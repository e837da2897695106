"""All five components from raw text, beside en_core_web_sm without its entity recogniser."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import repeat

import spacy
from harness import Corpora, Report, best_seconds, peer_name, seconds
from spacy.language import Language
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.engine.batch import ALWAYS, EVERY_LAYER, attributes_for
from spacy_dsdm.kernels.encoder.forward import INSTRUCTION_SETS, use_instructions

N_SENTENCES, SENTENCES_PER_PARAGRAPH = 400, 4
WAYS: dict[str, Callable[[Language, list[str]], Iterable[Doc]]] = {
    "pipe": lambda nlp, texts: nlp.pipe(texts),
    "call": map,
}
MAKERS: dict[str, Callable[[], Language]] = {
    "ours": spacy_dsdm.load,
    "peer": lambda: spacy.load(peer_name(), exclude=["ner"]),
}


def newswire(corpora: Corpora, part: int) -> dict[str, list[str]]:
    """The same sentences, as Docs of each size."""
    docs = corpora.conll2000("test")[part * N_SENTENCES : (part + 1) * N_SENTENCES]
    sentences = [doc.text.strip() for doc in docs]
    firsts = range(0, N_SENTENCES, SENTENCES_PER_PARAGRAPH)
    paragraphs = [" ".join(sentences[i : i + SENTENCES_PER_PARAGRAPH]) for i in firsts]
    return {"paragraphs": paragraphs, "sentences": sentences}


def time_way(nlp: Language, way: str, texts: list[str]) -> float:
    return seconds(lambda: deque(WAYS[way](nlp, texts), 0))


def time_with(instructions: str, nlp: Language, texts: list[str]) -> float:
    use_instructions(instructions)
    try:
        return time_way(nlp, "pipe", texts)
    finally:
        use_instructions(INSTRUCTION_SETS[0])


def compare(name: str, times: dict[str, float], n_tokens: int, report: Report) -> None:
    for who, elapsed in times.items():
        report.add(f"Five components, {name}: {who}, µs a token", 1e6 * elapsed / n_tokens)
    report.add(f"Five components, {name}: times as fast", times["peer"] / times["ours"])


def spacys_part(nlp: Language, texts: list[str]) -> Callable[[], None]:
    """What spaCy does for us: tokenizing, reading and writing arrays, and making Spans."""
    tagged, parsed = ["TAG", "POS", "LEMMA", "MORPH", "SENT_START"], ["HEAD", "DEP"]
    answers = [
        (
            [(names, doc.to_array(names)) for names in (tagged, parsed)],
            {
                key: [[getattr(span, name) for span in group] for name in ("start", "end", "label")]
                for key, group in doc.spans.items()
            },
        )
        for doc in nlp.pipe(texts)
    ]

    def run() -> None:
        for doc, (arrays, groups) in zip(map(nlp.make_doc, texts), answers, strict=True):
            for names in (ALWAYS, tagged, *[attributes_for(EVERY_LAYER)] * 4):
                doc.to_array(names)
            for names, values in arrays:
                doc.from_array(names, values)
            for key, columns in groups.items():
                doc.spans[key] = list(map(Span, repeat(doc), *columns))

    return run


def run(corpora: Corpora, report: Report) -> None:
    pipelines, known = {who: make() for who, make in MAKERS.items()}, newswire(corpora, 0)
    known["EWT's documents"] = [doc.text for doc in corpora.ewt("test")[::3]]
    count = spacy.blank("en").pipe
    ways = [(size, way) for size in ("paragraphs", "sentences") for way in WAYS]
    for size, way in [*ways, ("EWT's documents", "pipe")]:
        jobs = {who: partial(time_way, nlp, way, known[size]) for who, nlp in pipelines.items()}
        n_tokens = sum(map(len, count(known[size])))
        compare(f"{size} by {way}, warm", best_seconds(jobs, 4), n_tokens, report)
    for part, (size, way) in enumerate(ways, 1):
        texts = newswire(corpora, part)[size]
        times = {who: time_way(nlp, way, texts) for who, nlp in pipelines.items()}
        compare(f"{size} by {way}, unseen", times, sum(map(len, count(texts))), report)
    ours, texts = pipelines["ours"], known["paragraphs"]
    parts = {
        "all": partial(time_way, ours, "pipe", texts),
        "spaCy": partial(seconds, spacys_part(ours, texts)),
    }
    times = best_seconds(parts, 7)
    report.add("Five components, paragraphs: spaCy's part, %", 100 * times["spaCy"] / times["all"])
    variants = {
        "all five": ours,
        "tables alone": spacy_dsdm.load(context=False),
        "the full pipeline": spacy_dsdm.load(full=True),
        "peer": pipelines["peer"],
        "peer with entities": spacy.load(peer_name()),
    }
    jobs = {who: partial(time_way, nlp, "pipe", texts) for who, nlp in variants.items()}
    for name in INSTRUCTION_SETS:
        jobs[f"all five with {name}"] = partial(time_with, name, ours, texts)
    for who, elapsed in (times := best_seconds(jobs, 3)).items():
        peer = "peer with entities" if who == "the full pipeline" else "peer"
        if not who.startswith("peer"):
            report.add(f"Paragraphs, {who}: times as fast as the {peer}", times[peer] / elapsed)
