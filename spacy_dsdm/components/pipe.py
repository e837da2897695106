"""What every pipe does alike: running its task on batches, saving, loading and pickling."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..encoder.model import load_encoder
from ..engine.noun_chunks import install_hook
from ..engine.running import Group, annotate
from ..engine.writer import write
from ..errors import WeightFileError
from ..io.atomic import replacing
from ..lang import ENGLISH
from ..models.bundled import bundled_file
from ..models.weight_file import State, dump_weights, load_weights
from ..pickling import Scorer, StablePickle, scorer_from_pickle, scorer_to_pickle
from ..tasks.task import Task, W
from .architectures import MODELS
from .saved_encoders import encoder_of, open_encoder, save_encoder

# Long runs keep the tables in the processor's cache; this bounds the memory that they take.
MAX_BATCH_TOKENS = 32_768
WEIGHT_FILE = "weights.dsdm"

T = TypeVar("T")
P = TypeVar("P", bound="TaskPipe[Any]")


class Setting(Generic[T]):
    """An attribute of a pipe that reads, checks and changes its task's setting of that name."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, pipe: Any, _: type | None = None) -> T:
        if pipe is None:
            return self  # type: ignore[return-value]
        # A copy, as a list changed in place would escape the check.
        value = getattr(pipe.task, self._name)
        return pipe.task.checks.get(self._name, copy)(value)

    def __set__(self, pipe: Any, value: T) -> None:
        pipe.task = replace(pipe.task, **{self._name: value})


class TaskPipe(StablePickle, Pipe, Generic[W]):
    """Uses its own weights once it is trained or loaded, and until then the bundled ones."""

    task_type: ClassVar[type[Task[Any]]]
    scorer_settings: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self, vocab: Vocab, name: str, scorer: Scorer | None = None, **settings: Any
    ) -> None:
        self.vocab, self.name, self.scorer = vocab, name, scorer
        self.task: Any = self.task_type(component=name, lang=vocab.lang or ENGLISH, **settings)
        # spaCy saves a component's config as it was given, so later changes are saved apart.
        self._configured = self.task.settings
        self.weights = None

    @property
    def cfg(self) -> dict[str, Any]:
        """The settings that spaCy passes to the scorer."""
        return {key: getattr(self, key) for key in self.scorer_settings}

    @property
    def weights(self) -> W | None:
        """None if it has none of its own, and none are bundled."""
        return self.task.bundled() if self.uses_bundled else self._own

    @weights.setter
    def weights(self, weights: W | None) -> None:
        self._own = weights
        self._install(self.vocab)

    @property
    def uses_bundled(self) -> bool:
        return self._own is None and self.task.has_bundled

    def weights_for(self, docs: Sequence[Doc]) -> W:
        """Raises NotTrainedError if it has none for them."""
        if self._own is not None:
            return self._own
        lang = docs[0].vocab.lang or self.task.lang
        return (self.task if lang == self.task.lang else replace(self.task, lang=lang)).bundled()

    def _install(self, vocab: Vocab) -> None:
        """The getters for what it writes."""
        install_hook(vocab)

    def predict(self, docs: Sequence[Doc]) -> list[Group]:
        """The annotation of one Doc or more, to pass to `set_annotations`. Changes no Doc."""
        return annotate(self.task, self.weights_for(docs), docs)

    def set_annotations(self, docs: Sequence[Doc], prediction: list[Group]) -> None:
        for places, batch in prediction:
            # A worker process may have the pipe without having made it.
            for vocab in batch.vocabs:
                self._install(vocab)
            write(self.task, batch, docs if len(prediction) == 1 else [docs[i] for i in places])

    def __call__(self, doc: Doc) -> Doc:
        docs = [doc]
        self.set_annotations(docs, self.predict(docs))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in _batches(stream, batch_size):
            try:
                self.set_annotations(docs, self.predict(docs))
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Bundled weights are saved too, so that a saved pipeline never changes its answers."""
        return self._dump_all(exclude, with_encoder=True)

    def _dump_all(self, exclude: Iterable[str], with_encoder: bool) -> bytes:
        if "model" in exclude:
            return self._dump(None)
        is_whole = self.task.bundled_name == self.task.name
        if self.uses_bundled and is_whole and self.task.settings == self._configured:
            return bundled_file(self.task.lang, self.task.name).read_bytes()
        return self._dump(self.weights, with_encoder)

    def _dump(self, weights: W | None, with_encoder: bool = False) -> bytes:
        state, settings = weights.to_state() if weights else {}, self.task.settings
        changes = {key: (was, settings[key]) for key, was in self._configured.items()}
        changes = {key: (was, now) for key, (was, now) in changes.items() if was != now}
        if with_encoder and (encoder := encoder_of(weights)):
            state = {**state, "encoder_file": np.frombuffer(encoder.content, np.uint8)}
        return dump_weights(self.task.name, {**state, "changes": changes} if changes else state)

    def from_bytes(self: P, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> P:
        return self._load(bytes_data, f"The weights of {self.name!r}", exclude)

    def _load(
        self: P, content: bytes, name: str, exclude: Iterable[str], folder: Path | None = None
    ) -> P:
        def build(state: State) -> tuple[State, Any]:
            changes = {key: (was, now) for key, (was, now) in state.pop("changes", {}).items()}
            is_wanted = state and "model" not in exclude
            # Held until the weights have found it.
            _encoder = is_wanted and open_encoder(state, name, folder)
            return changes, self.task.weights_type.from_state(state) if is_wanted else None

        changes, weights = load_weights(content, name, self.task.name, build)
        # A setting that is overridden as the pipeline loads wins over a saved change.
        kept = {k: now for k, (was, now) in changes.items() if self._configured.get(k, now) == was}
        self.task = replace(self.task, **kept)
        if "model" not in exclude:
            self.weights = weights
        return self

    def to_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        with replacing(Path(path, WEIGHT_FILE)) as draft:
            draft.write_bytes(self._dump_all(exclude, with_encoder=False))
        if "model" not in exclude and (encoder := encoder_of(self.weights)):
            save_encoder(encoder, Path(path))

    def from_disk(self: P, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> P:
        file = Path(path, WEIGHT_FILE)
        try:
            content = file.read_bytes()
        except OSError as error:
            raise WeightFileError(f"{file} cannot be loaded: {error.strerror}.") from None
        return self._load(content, str(file), exclude, Path(path))

    def _to_pickle(self) -> dict[str, Any]:
        """Without the bundled weights, which the process that unpickles it has too."""
        model = getattr(self.task, "model", None)
        return {
            "vocab": self.vocab,
            "options": {"name": self.name, **self._configured},
            "model": model and (model.name, asdict(model)),
            "scorer": scorer_to_pickle(self.scorer),
            "error_handler": vars(self).get("error_handler"),
            "weights": self._dump(self._own),
            # The same bytes for every pipe, so a pickle holds them once.
            "encoder": (encoder := encoder_of(self._own)) and encoder.content,
        }

    @classmethod
    def _from_pickle(cls: type[P], state: dict[str, Any]) -> P:
        options: State = {"name": f"dsdm_{cls.task_type.name}", **state["options"]}
        options["scorer"] = scorer_from_pickle(state["scorer"])
        if model := state.get("model"):
            options["model"] = MODELS[model[0]].from_settings(model[1])
        pipe = cls(state["vocab"], **options)
        if state.get("error_handler"):
            pipe.set_error_handler(state["error_handler"])
        # Held until the weights have found it.
        _encoder = state.get("encoder") and load_encoder(state["encoder"], "A pickled encoder")
        return pipe.from_bytes(state["weights"])


def _batches(stream: Iterable[Doc], batch_size: int) -> Iterator[list[Doc]]:
    docs: list[Doc] = []
    n_tokens = 0
    for doc in stream:
        docs.append(doc)
        n_tokens += len(doc)
        if len(docs) >= batch_size or n_tokens >= MAX_BATCH_TOKENS:
            yield docs
            docs, n_tokens = [], 0
    if docs:
        yield docs
