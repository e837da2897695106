"""Trains the five bundled tables from the datasets. Each reads those before it from the package."""

import gc
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from scripts.corpora.frame_files import read_rolesets
from scripts.weights import templates
from scripts.weights.build_senses import soften
from scripts.weights.datasets import NLP, SILVER
from scripts.weights.examples import N_FOLDS, RETOKENIZED, Datasets, Reader, with_labels
from scripts.weights.tag_dictionary import learn_tag_dictionary
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.lang.en.tags import ENTITY_TYPES
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.models.training import TrainingLoop
from spacy_dsdm.models.weight_file import State, dump_weights, load_weights
from spacy_dsdm.tasks.chunks.task import Chunking
from spacy_dsdm.tasks.entities.model import Recogniser
from spacy_dsdm.tasks.entities.task import EntityRecognition
from spacy_dsdm.tasks.gold import Gold
from spacy_dsdm.tasks.layers import ROLES_KEY
from spacy_dsdm.tasks.parsing.model import LABEL_MODEL, new_labeller
from spacy_dsdm.tasks.parsing.task import Parsing
from spacy_dsdm.tasks.parsing.transitions import Beam
from spacy_dsdm.tasks.roles.frames import CORE_ROLES
from spacy_dsdm.tasks.roles.inventory import propbank
from spacy_dsdm.tasks.roles.roleset_classes import RolesetClasses
from spacy_dsdm.tasks.roles.task import RoleLabelling
from spacy_dsdm.tasks.senses.model import Disambiguator
from spacy_dsdm.tasks.senses.task import Disambiguation
from spacy_dsdm.tasks.tagging.model import Tagger
from spacy_dsdm.tasks.tagging.task import Tagging
from spacy_dsdm.tasks.task import TrainableTask
from spacy_dsdm.training.shards import ShardedCorpus
from spacy_dsdm.training.trainer import Trainer

# How many times an epoch reads each dataset.
TAGGER_DATA = {
    SILVER: 1, "treebanks": 2, RETOKENIZED: 0.7, "treebanks-recased": 1, "treebanks-joined": 1,
    "recased": 1, "joined": 1, "synthetic": 1,
}  # fmt: skip
CHUNKER_DATA = TAGGER_DATA | {"masc": 1, "synthetic": 0.6}
PARSER_DATA = {
    SILVER: 1, "treebanks": 2, RETOKENIZED: 0.4, "treebanks-recased": 0.4, "recased": 0.5,
    "synthetic": 0.5, "treebanks-run-on": 1,
}  # fmt: skip
ROLE_DATA = {
    SILVER: 1, "treebanks": 5, "masc": 5, "frame-examples": 2, "treebanks-recased": 0.5,
    "synthetic": 0.8,
}  # fmt: skip
ENTITY_DATA = {SILVER: 1, "names": 1}
SENSE_DATA = {SILVER: 1, "semcor": 1, "masc-senses": 0.5, "masc-sentences": 0.25, "glosses": 0.5}

TAGGING = Tagging(
    context=False, model=Dsdm(dropout=0.25, templates=templates.TAGS, skip_markup=True)
)
CHUNK_MODEL = Dsdm(dropout=0.2, temperature=2.85, templates=templates.CHUNKS, skip_markup=True)
ACTION_MODEL = Beam(
    update="max_violation", width=4, beam_threshold=100, dropout=0.1, templates=templates.ACTIONS,
    skip_markup=True,
)  # fmt: skip
ENTITY_MODEL = Dsdm(dropout=0.2, temperature=2.2, skip_markup=True)
ROLE_MODEL = Dsdm(dropout=0.15, temperature=2.8, templates=templates.ARGUMENTS, skip_markup=True)
SENSE_SETTINGS = {"learn_rate": 0.1, "dropout": 0.3, "margin": 0.5, "skip_markup": True}
# The confidences are then right for raw text, where a lemma or a phrase may be wrong.
SENSE_SOFTENING, PHRASE_TRUST, LEMMA_TRUST = 0.68, 0.6, 0.95
# After training. A wider one gains little, and costs time in proportion.
BEAM_THRESHOLD = 60.0
EPOCHS = {"tagger": 4, "chunker": 3, "parser": 5, "srl": 3, "wsd": 3, "ner": 2}
# The rows that each table keeps, which set its size on disk and much of its speed.
ROWS = {
    "tags": 260_000, "parts": 25_000, "chunks": 130_000, "actions": 500_000, "labels": 60_000,
    "arguments": 520_000, "predicates": 80_000, "rolesets": 80_000, "senses": 1_600_000,
    "entities": 120_000,
}  # fmt: skip
# With the class for no role, the table's rows then take 32 bytes. The others are under 0.3%.
N_ROLES = 31

app = typer.Typer(add_completion=False)
MaxTokens = Annotated[int | None, typer.Option(help="Use only so many of the teacher's tokens.")]


def read_gold(task: TrainableTask[Any], corpora: list[ShardedCorpus]) -> Iterator[Gold]:
    for shard in (shard for corpus in corpora for shard in corpus.shards):
        if examples := shard.read(NLP.vocab):
            yield Trainer(task).read(examples)


def once(data: Datasets, read: Reader, *names: str, fold: int | None = None) -> list[ShardedCorpus]:
    return data.corpora(dict.fromkeys(names, 1), read, fold)


def fit(
    task: TrainableTask[Any], weights: Any, corpora: list[ShardedCorpus], epochs: int | None = None
) -> None:
    def show(epoch: int, loss: float) -> None:
        seconds = time.process_time()
        print(f"{task.name}, epoch {epoch}: loss {loss:,.0f}, {seconds:.0f} s", flush=True)

    Trainer(task, weights).fit(corpora, TrainingLoop(epochs or EPOCHS[task.name], 0, show))


def prune(**tables: Any) -> None:
    for name, table in tables.items():
        table.keep_strongest(ROWS[name])


def save(kind: str, weights: Any, path: Path) -> None:
    save_state(kind, weights.to_state(), path)


def save_state(kind: str, state: State, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(dump_weights(kind, state))
    print(f"Wrote {path}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


def train_tagger(data: Datasets, lexicon: Path, fold: int | None = None) -> Tagger:
    """Lemmas come from the treebanks and WordNet alone: the teacher's are this lemmatizer's."""
    statistics = Trainer(TAGGING).count(read_gold(TAGGING, once(data, data.words, "treebanks")))
    statistics["word tags"].clear()
    for gold in read_gold(TAGGING, once(data, data.words, "treebanks", SILVER, fold=fold)):
        statistics.add("word tags", gold.word_tags())
    weights = TAGGING.create(statistics, lexicon=lexicon, morphology=False, reads_clitics=True)
    fit(TAGGING, weights, data.corpora(TAGGER_DATA, data.words, fold), None if fold is None else 2)
    prune(tags=weights.model, parts=weights.pos_model)
    return weights


@app.command()
def fold_taggers(folder: Path, lexicon: Path, max_tokens: MaxTokens = None) -> None:
    data = Datasets(folder, max_tokens)
    for fold in range(N_FOLDS):
        save("tagger", train_tagger(data, lexicon, fold), data.fold_file(fold))


@app.command()
def tagger(folder: Path, lexicon: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    data = Datasets(folder, max_tokens)
    weights = train_tagger(data, lexicon)
    texts = read_gold(TAGGING, once(data, data.words, SILVER, "recased", "synthetic"))
    learn_tag_dictionary(weights, (gold.words for gold in texts))
    save("tagger", weights, output / "tagger.dsdm")


@app.command()
def chunker(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    data, task = Datasets(folder, max_tokens), Chunking(model=CHUNK_MODEL, tagger="bundled")
    gold = read_gold(task, once(data, data.words, "treebanks", "masc"))
    weights = Trainer(task).create(gold, joins_lists=True)
    fit(task, weights, data.corpora(CHUNKER_DATA, data.variously_tagged))
    prune(chunks=weights.model)
    save("chunker", weights, output / "chunker.dsdm")


@app.command()
def parser(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    model = replace(ACTION_MODEL, max_features=ROWS["actions"])
    data, task = Datasets(folder, max_tokens), Parsing(model=model, tagger="bundled", context=False)
    weights = Trainer(task).create(read_gold(task, once(data, data.words, "treebanks")))
    labeller = new_labeller(LABEL_MODEL, len(weights.relations), templates.LABELS)
    weights = replace(weights, labeller=labeller)
    fit(task, weights, data.corpora(PARSER_DATA, data.tagged))
    prune(labels=weights.labeller)
    weights.model.architecture = replace(model, beam_threshold=BEAM_THRESHOLD)
    save("parser", weights, output / "parser.dsdm")


@app.command()
def entities(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    """The tables that decide without the context."""
    data, task = Datasets(folder, max_tokens), EntityRecognition(model=ENTITY_MODEL, context=False)
    weights: Any = Recogniser.untrained(ENTITY_MODEL, ENTITY_TYPES, None)
    fit(task, weights, data.corpora(ENTITY_DATA, data.named))
    prune(entities=weights.model)
    save("ner", weights, output / "ner.dsdm")


def classify_rolesets(corpora: Path) -> RolesetClasses:
    described = {}
    for roleset in read_rolesets(corpora / "propbank-frames.tar.gz"):
        numbers = (name.partition("-")[2].partition("-")[0] for name in roleset.verbnet)
        described[roleset.name] = next(filter(None, numbers), ""), roleset.functions
    return RolesetClasses.build(described)


@app.command()
def roles(corpora: Path, folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    data, task = Datasets(folder, max_tokens), RoleLabelling(model=ROLE_MODEL)
    counts: Counter[str] = Counter()

    def count_roles(gold: Gold) -> Gold:
        spans = (span for doc in gold.references[::4] for span in doc.spans[ROLES_KEY])
        counts.update(span.label_ for span in spans if not span.kb_id)
        return gold

    seen = once(data, data.parsed, "treebanks", "masc", "frame-examples", SILVER, "synthetic")
    statistics = Trainer(task).count(map(count_roles, read_gold(task, seen)))
    common = [*CORE_ROLES, *(role for role, _ in counts.most_common() if role not in CORE_ROLES)]
    statistics["roles"].clear()
    statistics.add("roles", common[:N_ROLES])
    weights: Any = task.create(statistics, classes=classify_rolesets(corpora))
    read = with_labels("srl", set(weights.labels), data.parsed)
    fit(task, weights, data.corpora(ROLE_DATA, read))
    weights.inventory = propbank()
    prune(arguments=weights.arguments.model, predicates=weights.finder)
    prune(rolesets=weights.rolesets.model)
    save("srl", weights, output / "srl.dsdm")


@app.command()
def senses(folder: Path, output: Path, max_tokens: MaxTokens = None) -> None:
    """Goes on from what `build_senses` wrote to the folder."""
    data, file = Datasets(folder, max_tokens), folder / "wsd.dsdm"
    weights: Any = load_weights(file.read_bytes(), str(file), "wsd", Disambiguator.from_state)
    weights.minds_names, weights.phrase_trust, weights.lemma_trust = True, PHRASE_TRUST, LEMMA_TRUST
    for part in (weights, weights.model):
        part.architecture = replace(part.architecture, **SENSE_SETTINGS)
    fit(Disambiguation(context=False), weights, data.corpora(SENSE_DATA, data.tagged))
    prune(senses=weights.model)
    save("wsd", soften(weights, SENSE_SOFTENING), output / "wsd.dsdm")


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Many long-lived objects, and few cycles.
    app()
