"""`distill`: from en_core_web_sm, and from the teacher into the bundled weights."""

import gzip
from collections.abc import Iterator

import spacy
from harness import Corpora, Report, peer_name
from spacy.language import Language

import spacy_dsdm
from spacy_dsdm.api.load import load_named

GENRE = "science"
GENRE_WORDS, UNSEEN_WORDS = 200_000, 15_000
MEASURES = ("tag_acc", "dep_las", "spans_chunks_f", "senses_f", "roles_f")


def documents(corpora: Corpora, genre: str) -> list[str]:
    """A paragraph is a line, and a blank line ends a document."""
    text = gzip.decompress((corpora.root / f"text/{genre}.txt.gz").read_bytes()).decode()
    return [document.replace("\n", "\n\n") for document in text.split("\n\n")]


def first_words(texts: list[str], n_words: int) -> Iterator[str]:
    for text in texts:
        if n_words <= 0:
            return
        n_words -= len(text.split())
        yield text


def openings(texts: list[str]) -> list[str]:
    """A paragraph or two of each of the last documents, so that many are met."""
    paragraphs = [part for text in reversed(texts) for part in text.split("\n\n")[1:3]]
    return list(first_words(paragraphs, UNSEEN_WORDS))


def from_peer(corpora: Corpora, report: Report) -> None:
    peer = spacy.load(peer_name())
    news = corpora.root / "text/news.txt.gz"
    student = spacy_dsdm.distill(news, peer, "tagger,chunker", ents=True)
    others = {
        "CoNLL-2000's test text": [doc.text for doc in corpora.conll2000("test")],
        "news briefs": openings(documents(corpora, "news-briefs")),
        "encyclopedia text": openings(documents(corpora, "encyclopedia")),
    }
    for name, texts in others.items():
        scores = spacy_dsdm.evaluate(student, peer.pipe(texts), given="text")
        for key in ("tag_acc", "ents_f"):
            report.add(f"Distilled from en_core_web_sm, on {name}: {key}", 100 * scores[key])
    result = student.meta["distillation"]
    speeds = result["student_speed"] / result["teacher_speed"]
    report.add("Distilled from en_core_web_sm: times as fast", speeds)


def from_teacher(corpora: Corpora, report: Report) -> None:
    texts, teacher = documents(corpora, GENRE), load_named("teacher")
    taught = list(first_words(texts, GENRE_WORDS))
    student = spacy_dsdm.distill(taught, teacher)
    unseen = list(teacher.pipe(openings(texts[len(taught) :])))
    pipelines: dict[str, Language] = {"bundled": spacy_dsdm.load(), "distilled": student}
    for name, nlp in pipelines.items():
        scores = spacy_dsdm.evaluate(nlp, unseen, given="text")
        for key in MEASURES:
            report.add(f"Agreement with the teacher on {GENRE}, {name}: {key}", 100 * scores[key])
        scores = spacy_dsdm.evaluate(nlp, corpora.propbank("dev"))
        for key in ("tag_acc", "dep_las", "roles_f"):
            report.add(f"EWT dev, {name}: {key}", 100 * scores[key])


def run(corpora: Corpora, report: Report) -> None:
    from_peer(corpora, report)
    from_teacher(corpora, report)
