from pathlib import Path

from spacy.tokens import Doc, Span
from spacy.training import Example

from spacy_dsdm.engine.running import inputs
from spacy_dsdm.kernels.encoder.forward import INSTRUCTION_SETS, use_instructions
from spacy_dsdm.tasks.registry import find_task
from spacy_dsdm.tasks.roles.syntax import Syntax

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "assets" / "sample"
# Each component's training file in the sample.
CORPORA = {
    "tagger": "treebank-train.conllu",
    "parser": "treebank-train.conllu",
    "chunker": "train.conll",
    "wsd": "senses-train.csv",
    "srl": "roles-train.conll",
    "ner": "entities-train.conll",
    "coref": "chains-train.conll",
}


def bundled(task):
    return find_task(task)().bundled()


def instruction_sets():
    """Uses each in turn, and ends with the default."""
    for name in reversed(INSTRUCTION_SETS):
        use_instructions(name)
        yield name


def read_syntax(doc):
    return Syntax.read(inputs(find_task("srl")(), bundled("srl"), doc))


def bracket(doc, key="chunks"):
    """A Doc as "[NP The crew] [VP slept] ."."""
    words = [token.text for token in doc]
    for span in doc.spans[key]:
        words[span.start] = f"[{span.label_} {words[span.start]}"
        words[span.end - 1] += "]"
    return " ".join(words)


def strip(marked):
    return " ".join(word.rstrip("]") for word in marked.split() if not word.startswith("["))


def gold_doc(vocab, marked, key="chunks"):
    """The inverse of `bracket`."""
    doc = Doc(vocab, words=strip(marked).split())
    spans, i = [], 0
    for word in marked.split():
        if word.startswith("["):
            start, label = i, word[1:]
            continue
        i += 1
        if word.endswith("]"):
            spans.append(Span(doc, start, i, label))
    doc.spans[key] = spans
    return doc


def noun_chunks(doc):
    return [chunk.text for chunk in doc.noun_chunks]


def as_examples(nlp, docs):
    return [Example(nlp.make_doc(doc.text), doc) for doc in docs]


def fit(nlp, examples, epochs=15):
    """Train as a spaCy user would, and return each epoch's losses."""
    nlp.initialize(lambda: examples)
    return [nlp.update(examples) for _ in range(epochs)]


def answers(doc):
    """All of a Doc's annotation, with its confidences."""
    return doc.to_json(), {key: list(group.attrs["scores"]) for key, group in doc.spans.items()}


def entities(doc):
    return [(entity.text, entity.label_) for entity in doc.ents]
