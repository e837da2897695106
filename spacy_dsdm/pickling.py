"""What new pickles name: `restore`, and a stable name for each class.

Pickles are stored data, so this module never moves, and no name ever leaves its tables.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from .errors import DsdmError

VERSION = 1
# Each stable name, and the module that has it today.
CLASSES = {
    "ChunkHook": ".engine.noun_chunks",
    "CleanTokenizer": ".components.tokenizer",
    "DsdmChunker": ".components.chunker",
    "DsdmCoref": ".components.coref",
    "DsdmEvents": ".components.events",
    "DsdmNer": ".components.ner",
    "DsdmParser": ".components.parser",
    "DsdmSrl": ".components.srl",
    "DsdmTagger": ".components.tagger",
    "DsdmTeacher": ".components.teacher",
    "DsdmWsd": ".components.wsd",
    "MergeChunks": ".components.merge_chunks",
    "Realign": ".components.realign",
    "RootHook": ".doc.chunk_roots",
}
SCORERS = {
    "score_chains": ".components.scorers.chains",
    "score_chunks": ".components.scorers.chunks",
    "score_entities": ".components.scorers.entities",
    "score_layers": ".components.scorers.teacher",
    "score_parses": ".components.scorers.parses",
    "score_roles": ".components.scorers.roles",
    "score_senses": ".components.scorers.senses",
    "score_tags": ".components.scorers.tags",
}

Scorer = Callable[..., dict[str, Any]]


class StablePickle:
    """Pickles as its name in CLASSES and plain state: by default its constructor's keywords."""

    def _to_pickle(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def _from_pickle(cls, state: dict[str, Any]) -> Any:
        return cls(**state)

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        # A user's subclass is found where they keep it.
        name = kind.__name__ if _is_ours(kind) else kind
        return restore, (VERSION, name, self._to_pickle())


def restore(version: int, kind: str | type[StablePickle], state: dict[str, Any]) -> Any:
    if version > VERSION or (isinstance(kind, str) and kind not in CLASSES):
        raise DsdmError("This pickle was saved by a newer release. Upgrade spacy-dsdm.")
    return (find_class(kind) if isinstance(kind, str) else kind)._from_pickle(state)


def find_class(name: str) -> Any:
    return _find(CLASSES, name)


def scorer_to_pickle(scorer: Scorer | None) -> Scorer | str | None:
    name = getattr(scorer, "__name__", "")
    return name if name in SCORERS and _is_ours(scorer) else scorer


def scorer_from_pickle(saved: Scorer | str | None) -> Scorer | None:
    return _find(SCORERS, saved) if isinstance(saved, str) else saved


def _is_ours(named: Any) -> bool:
    return str(named.__module__).startswith(f"{__package__}.")


def _find(homes: dict[str, str], name: str) -> Any:
    return getattr(import_module(homes[name], __package__), name)
