"""Trains the five bundled tables from the shelves. Each reads those before it from the package."""

import gc
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from scripts.corpora.frame_files import read_rolesets
from scripts.weights import templates
from scripts.weights.build_senses import soften
from scripts.weights.examples import N_FOLDS, RETOKENIZED, Library, Reader, new_pipe, with_labels
from scripts.weights.settling import settle
from scripts.weights.shelves import SILVER
from spacy_dsdm.components.gold.alignment import Gold
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.models.survey import Survey
from spacy_dsdm.models.tables import LearnedTable
from spacy_dsdm.models.training import TrainingLoop
from spacy_dsdm.parsing.model import LABEL_MODEL, new_labeller
from spacy_dsdm.roles.frames import CORE_ROLES
from spacy_dsdm.roles.inventory import propbank
from spacy_dsdm.roles.model import RoleLabeller
from spacy_dsdm.roles.roleset_classes import RolesetClasses

# How many times an epoch reads each shelf.
TAGGER_SHELVES = {
    SILVER: 1, "treebanks": 2, RETOKENIZED: 0.7, "treebanks-recased": 1, "treebanks-joined": 1,
    "recased": 1, "joined": 1, "composed": 1,
}  # fmt: skip
CHUNKER_SHELVES = TAGGER_SHELVES | {"masc": 1, "composed": 0.6}
PARSER_SHELVES = {
    SILVER: 1, "treebanks": 2, RETOKENIZED: 0.4, "treebanks-recased": 0.4, "recased": 0.5,
    "composed": 0.5, "treebanks-run-on": 1,
}  # fmt: skip
# Only people's labels have the frames of nouns and adjectives.
ROLE_SHELVES = {
    SILVER: 1, "treebanks": 6, "masc": 6, "frame-examples": 2, "treebanks-recased": 0.5,
    "composed": 0.6,
}  # fmt: skip
SENSE_SHELVES = {SILVER: 1, "semcor": 1, "masc-senses": 0.5, "masc-sentences": 0.25, "glosses": 0.5}

TAGGER_MODEL = {"dropout": 0.25, "templates": templates.TAGS}
CHUNKER_MODEL = {"dropout": 0.2, "temperature": 2.85, "templates": templates.CHUNKS}
PARSER_MODEL = {
    "update": "max_violation", "width": 4, "spread": 100.0, "dropout": 0.1,
    "templates": templates.ACTIONS,
}  # fmt: skip
ROLE_MODEL = {"dropout": 0.15, "temperature": 2.8, "templates": templates.ARGUMENTS}
SENSE_MODEL = {"learn_rate": 0.1, "dropout": 0.3, "margin": 0.5}
# The confidences are then right for raw text, where a lemma or a phrase may be wrong.
SENSE_SOFTENING, PHRASE_TRUST, LEMMA_TRUST = 0.68, 0.6, 0.95
# After training. A wider one gains little, and costs time in proportion.
PARSER_SPREAD = 60.0
EPOCHS = {"tagger": 4, "chunker": 3, "parser": 5, "srl": 3, "wsd": 3}
# The rows that each table keeps, which set its size on disk and much of its speed.
ROWS = {
    "tags": 260_000, "parts": 25_000, "chunks": 130_000, "actions": 500_000, "labels": 60_000,
    "arguments": 450_000, "predicates": 60_000, "rolesets": 70_000, "senses": 1_600_000,
}  # fmt: skip
# With the class for no role, the table's rows then take 32 bytes. The others are under 0.3%.
N_ROLES = 31

app = typer.Typer(add_completion=False)
MaxTokens = Annotated[int | None, typer.Option(help="Use only so many of the teacher's tokens.")]


def start(kind: str, model: Mapping[str, Any], **config: Any) -> Any:
    return new_pipe(kind, model={**model, "skip_marks": True}, **config)


def read_shelves(pipe: Any, library: Library, read: Reader, *shelves: str) -> Iterator[Gold]:
    for shelf in shelves:
        for volume in library.volumes(shelf):
            if examples := read(shelf, volume):
                yield pipe._read_gold(examples)


def fit(pipe: Any, weights: Any, corpora: Iterable[Any], epochs: int | None = None) -> None:
    def show(epoch: int, loss: float) -> None:
        print(
            f"{pipe.kind}, epoch {epoch}: loss {loss:,.0f}, {time.process_time():.0f} s", flush=True
        )

    pipe._adopt(weights)
    pipe._fit(list(corpora), TrainingLoop(epochs or EPOCHS[pipe.kind], 0, show), resume=True)


def prune(**tables: LearnedTable) -> None:
    for name, table in tables.items():
        table.keep_strongest(ROWS[name])


def save(pipe: Any, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(pipe.to_bytes())
    print(f"Wrote {path}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


def train_tagger(library: Library, lexicon: Path, fold: int | None = None) -> Any:
    """Lemmas come from the treebanks and WordNet alone: the teacher's are this lemmatizer's."""
    pipe, survey = start("tagger", TAGGER_MODEL), Survey()
    for gold in read_shelves(pipe, library, library.words, "treebanks"):
        pipe._survey(gold, survey)
    survey["word tags"].clear()
    for corpus in library.corpora({"treebanks": 1, SILVER: 1}, library.words, fold):
        for shard in corpus.shards:
            survey.add("word tags", pipe._read_gold(shard.read(pipe.vocab)).word_tags())
    weights = pipe._create_weights(survey, lexicon=lexicon, morphology=False)
    weights.lemmatizer.reads_clitics = True
    epochs = None if fold is None else 2
    fit(pipe, weights, library.corpora(TAGGER_SHELVES, library.words, fold), epochs)
    prune(tags=weights.model, parts=weights.pos_model)
    return pipe


@app.command()
def fold_taggers(folder: Path, lexicon: Path, max_tokens: MaxTokens = None) -> None:
    library = Library(folder, max_tokens)
    for fold in range(N_FOLDS):
        save(train_tagger(library, lexicon, fold), library.fold_file(fold))


@app.command()
def tagger(folder: Path, lexicon: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    library = Library(folder, max_tokens)
    pipe = train_tagger(library, lexicon)
    shelves = read_shelves(pipe, library, library.words, SILVER, "recased", "composed")
    settle(pipe._own, (gold.batch.words for gold in shelves))
    save(pipe, output / "tagger.dsdm")


@app.command()
def chunker(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    library, pipe = Library(folder, max_tokens), start("chunker", CHUNKER_MODEL, tagger="bundled")
    weights = pipe._weights_from(read_shelves(pipe, library, library.words, "treebanks", "masc"))
    weights.joins_lists = True
    fit(pipe, weights, library.corpora(CHUNKER_SHELVES, library.variously_tagged))
    prune(chunks=weights.model)
    save(pipe, output / "chunker.dsdm")


@app.command()
def parser(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    model = PARSER_MODEL | {"max_features": ROWS["actions"]}
    library, pipe = Library(folder, max_tokens), start("parser", model, tagger="bundled")
    weights = pipe._weights_from(read_shelves(pipe, library, library.words, "treebanks"))
    labeller = new_labeller(LABEL_MODEL, len(weights.relations), templates.LABELS)
    weights = replace(weights, labeller=labeller)
    fit(pipe, weights, library.corpora(PARSER_SHELVES, library.tagged))
    prune(labels=weights.labeller)
    weights.model.architecture = replace(weights.model.architecture, spread=PARSER_SPREAD)
    save(pipe, output / "parser.dsdm")


def classify_rolesets(corpora: Path) -> RolesetClasses:
    described = {}
    for roleset in read_rolesets(corpora / "propbank-frames.tar.gz"):
        numbers = (name.partition("-")[2].partition("-")[0] for name in roleset.verbnet)
        described[roleset.name] = next(filter(None, numbers), ""), roleset.functions
    return RolesetClasses.build(described)


@app.command()
def roles(corpora: Path, folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    library, pipe, survey = Library(folder, max_tokens), start("srl", ROLE_MODEL), Survey()
    counts: Counter[str] = Counter()
    shelves = "treebanks", "masc", "frame-examples", SILVER
    for gold in read_shelves(pipe, library, library.parsed, *shelves):
        pipe._survey(gold, survey)
        sample = (span for doc in gold.references[::4] for span in doc.spans["roles"])
        counts.update(span.label_ for span in sample if not span.kb_id)
    common = [*CORE_ROLES, *(role for role, _ in counts.most_common() if role not in CORE_ROLES)]
    survey["roles"].clear()
    survey.add("roles", common[:N_ROLES])
    weights: RoleLabeller = pipe._create_weights(survey)
    weights.arguments.classes = classify_rolesets(corpora)  # type: ignore[union-attr]
    read = with_labels("srl", set(weights.labels), library.parsed)
    fit(pipe, weights, library.corpora(ROLE_SHELVES, read))
    weights.inventory = propbank()
    tables: Any = weights.arguments.model, weights.finder, weights.rolesets.model
    prune(arguments=tables[0], predicates=tables[1], rolesets=tables[2])
    save(pipe, output / "srl.dsdm")


@app.command()
def senses(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    """Goes on from what `build_senses` wrote to the folder."""
    library, pipe = Library(folder, max_tokens), new_pipe("wsd")
    weights = pipe.from_bytes((folder / "wsd.dsdm").read_bytes())._own
    weights.minds_names, weights.phrase_trust, weights.lemma_trust = True, PHRASE_TRUST, LEMMA_TRUST
    for part in (weights, weights.model):
        part.architecture = replace(part.architecture, skip_marks=True, **SENSE_MODEL)
    fit(pipe, weights, library.corpora(SENSE_SHELVES, library.tagged))
    prune(senses=weights.model)
    pipe._adopt(soften(weights, SENSE_SOFTENING))
    save(pipe, output / "wsd.dsdm")


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Many long-lived objects, and few cycles.
    app()
