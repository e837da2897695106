"""The `dsdm_teacher` component."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import get_torch_default_device

from ..choices import require_choice
from ..components.base import stored
from ..components.base.component import WEIGHT_FILE, read_weight_file
from ..components.base.pipe import BatchPipe
from ..components.base.settings import Setting, Settings
from ..components.chunker import ChunkPrediction
from ..components.doc import frames, senses
from ..components.doc.batch import (
    DEPS,
    LEMMAS,
    ORTHS,
    PARTS,
    SPACES,
    TAGS,
    Batch,
    Strings,
    read_attributes,
)
from ..components.doc.chunks import install_hook
from ..components.doc.keys import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from ..components.doc.marks import MARK_PARTS, MARK_TAGS
from ..components.fallback.parse import lacks_trees, store_trees, unparsed_tokens, wanted_words
from ..components.fallback.tags import english_morphs
from ..components.srl import RolePrediction, check_kinds
from ..components.wsd import SensePrediction, _check_multiword
from ..errors import DsdmError
from ..io.atomic import replacing
from ..models.labels import Spelled
from ..models.packed import read_bundled
from ..models.sequences import COLUMN, Hashes
from ..models.weight_file import State, dump_weights, load_weights
from ..parsing.model import select_heads
from ..parsing.schemes import SCHEMES
from ..pickling import scorer_from_pickle, scorer_to_pickle
from . import DEFAULT_ENCODER
from .annotation import Annotation
from .encoder import shared_encoder
from .heads import KIND, Heads
from .model import Given, Teacher


@dataclass
class TeacherPrediction:
    batch: Batch
    morphs: Hashes
    morph_strings: Strings
    chunks: ChunkPrediction
    senses: SensePrediction
    frames: RolePrediction


class DsdmTeacher(BatchPipe):
    """Writes all that the five components write, and like them keeps what a Doc already has."""

    multiword = Setting[bool]()
    predicates = Setting[list[str]]()

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_teacher",
        *,
        encoder: str = DEFAULT_ENCODER,
        multiword: bool = True,
        predicates: Sequence[str] = ("verb",),
        scheme: str = "ud",
        int8: bool = True,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        require_choice("scheme", scheme, SCHEMES)
        if vocab.lang not in (stored.BUNDLED_LANGUAGE, ""):
            raise DsdmError(
                f"dsdm_teacher is for English, but this pipeline's language is {vocab.lang!r}. "
                "`distill --teacher` takes a pipeline in any language."
            )
        self.vocab, self.name, self.scorer = vocab, name, scorer
        self._scheme, self._int8 = scheme, int8
        checks = {"multiword": _check_multiword, "predicates": check_kinds}
        self._settings = Settings(checks, {"multiword": multiword, "predicates": predicates})
        self._encoder = shared_encoder(encoder, get_torch_default_device(), int8)
        # The heads' file, unless they are the bundled ones.
        self._own: bytes | None = None
        self._loaded: Teacher | None = None
        _install_getters(vocab)

    @property
    def cfg(self) -> dict[str, Any]:
        """The settings that spaCy passes to the scorer."""
        return {"predicates": self.predicates}

    @property
    def _teacher(self) -> Teacher:
        """Made late, as a saved pipeline may yet bring heads for another encoder."""
        self._loaded = self._loaded or self._join(_bundled_heads())
        return self._loaded

    def _join(self, heads: Heads) -> Teacher:
        tagger, wsd = (stored.bundled(kind, stored.BUNDLED_LANGUAGE) for kind in ("tagger", "wsd"))
        return Teacher(self._encoder, heads, tagger, wsd.inventory)

    def predict(self, docs: Sequence[Doc]) -> TeacherPrediction:
        teacher, batch = self._teacher, Batch(docs, last=DEPS, skip_marks=True)
        # What is passed over after a word counts as a space.
        spaces = (batch.column(SPACES) != 0) | (np.diff(batch.positions, append=0) != 1)
        given = Given(batch.words, spaces, batch.column(PARTS), batch.column(LEMMAS), batch.string)
        found = teacher.annotate(given, self.multiword, self.predicates)
        self._fill(batch, found)
        chunks, senses, types = found.chunks, found.senses, teacher.heads.syntax.chunks
        return TeacherPrediction(
            batch,
            *english_morphs(batch),
            ChunkPrediction(batch, types, np.stack(chunks[:3]), chunks[3], joins_lists=True),
            SensePrediction(batch, teacher.inventory, (senses[0], senses[1]), *senses[2:]),
            RolePrediction(batch, found.frames, teacher.heads.roles.roles),
        )

    def _fill(self, batch: Batch, found: Annotation) -> None:
        words, relations = found.words, self._teacher.relations
        batch.words.views[:, COLUMN["tag"]] = words.tags
        batch.fill(TAGS, batch.spread(words.tags, MARK_TAGS), self._teacher.heads.syntax.tags)
        batch.fill(PARTS, batch.spread(words.pos, MARK_PARTS))
        lemmas = batch.per_token(words.lemmas, batch.tokens[:, ORTHS])
        batch.fill(LEMMAS, lemmas, Spelled.of(found.lemmas))
        if lacks_trees(batch):
            wanted = unparsed_tokens(batch)
            own = np.arange(len(words.heads))[wanted_words(batch, wanted)[0]]
            heads, deps = select_heads(words.heads, own), relations.ids[words.labels[own]]
            store_trees(batch, heads, deps, relations, self._scheme, wanted)

    def set_annotations(self, docs: Sequence[Doc], prediction: TeacherPrediction) -> None:
        batch = prediction.batch
        for vocab in batch.vocabs:
            _install_getters(vocab)
        batch.intern(prediction.morph_strings)
        present = read_attributes(docs, ["MORPH", "MORPH"])[:, 0]
        batch.write(docs, ["MORPH"], np.where(present, present, prediction.morphs))
        prediction.chunks.store(docs, CHUNKS_KEY)
        prediction.senses.store(docs, SENSES_KEY)
        prediction.frames.store(docs, ROLES_KEY)

    def explain(self, *_: Any) -> None:
        raise DsdmError(
            "Explanations need the tables, and dsdm_teacher is a neural network. Annotate the text "
            "with spacy_dsdm.load(), or with a pipeline that `distill` has made."
        )

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """With the heads, so that the pipeline never changes its answers, but not the encoder."""
        content, changes = self._own or stored.bundled_bytes(KIND), self._settings.changes
        if "model" in exclude:
            return dump_weights(KIND, {"changes": changes})
        if not changes and not self._own:
            return content
        return dump_weights(KIND, load_weights(content, "", KIND, dict) | {"changes": changes})

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "DsdmTeacher":
        return self._load(bytes_data, f"The heads of {self.name!r}", exclude)

    def _load(self, content: bytes, name: str, exclude: Iterable[str]) -> "DsdmTeacher":
        def build(state: State) -> tuple[State, Heads | None]:
            changes = {key: (was, now) for key, (was, now) in state.pop("changes", {}).items()}
            return changes, Heads.from_state(state) if state and "model" not in exclude else None

        changes, heads = load_weights(content, name, KIND, build)
        if heads:
            self._loaded, self._own = self._join(heads), content
        self._settings.restore(changes)
        return self

    def to_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        with replacing(Path(path, WEIGHT_FILE)) as draft:
            draft.write_bytes(self.to_bytes(exclude=exclude))

    def from_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> "DsdmTeacher":
        return self._load(*read_weight_file(path), exclude)

    def _to_pickle(self) -> dict[str, Any]:
        options = {"name": self.name, "encoder": self._encoder.name, "scheme": self._scheme}
        return {
            "vocab": self.vocab,
            "options": options | {"int8": self._int8} | self._settings.configured,
            "scorer": scorer_to_pickle(self.scorer),
            "weights": self.to_bytes(exclude=() if self._own else ["model"]),
        }

    @classmethod
    def _from_pickle(cls, state: dict[str, Any]) -> "DsdmTeacher":
        pipe = cls(state["vocab"], scorer=scorer_from_pickle(state["scorer"]), **state["options"])
        return pipe.from_bytes(state["weights"])


@cache
def _bundled_heads() -> Heads:
    return read_bundled(KIND, Heads.from_state)


def _install_getters(vocab: Vocab) -> None:
    install_hook(vocab, CHUNKS_KEY, True)
    senses.install_getters()
    frames.install_getters()
