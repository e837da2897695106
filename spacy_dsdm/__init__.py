"""Chunks, word senses, semantic roles, tags and parses for spaCy, from table look-ups on a CPU.

The names in `__all__` are the Python interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import (
    CorpusError,
    CorpusWarning,
    DsdmError,
    KnowledgeBaseError,
    NotTrainedError,
    QuestionError,
    RuleFileError,
    WeightFileError,
)
from .old_names import old_folder

if TYPE_CHECKING:
    from .api.compare import compare
    from .api.distill import distill
    from .api.evaluate import evaluate
    from .api.explain import explain
    from .api.load import load, preload
    from .api.mine_rules import mine_rules
    from .api.train import train
    from .api.tuning import threshold_curve, tune_k
    from .display.pictures import render
    from .doc.chains import Chain
    from .doc.events import Event, Participant
    from .doc.frames import Frame
    from .doc.parts import as_doc
    from .explanations import Explanation
    from .formats.corpora.formats import read_corpus
    from .knowledge.answers import Answer, Citation
    from .knowledge.base import KnowledgeBase

__version__ = "0.1.0"
__all__ = [
    "Answer",
    "Chain",
    "Citation",
    "CorpusError",
    "CorpusWarning",
    "DsdmError",
    "Event",
    "Explanation",
    "Frame",
    "KnowledgeBase",
    "KnowledgeBaseError",
    "NotTrainedError",
    "Participant",
    "QuestionError",
    "RuleFileError",
    "WeightFileError",
    "as_doc",
    "compare",
    "distill",
    "evaluate",
    "explain",
    "load",
    "mine_rules",
    "preload",
    "read_corpus",
    "render",
    "threshold_curve",
    "train",
    "tune_k",
]

# spaCy imports this package for every pipeline that it makes, so the kernel loads on first use.
_HOMES = {
    "Answer": ".knowledge.answers",
    "Citation": ".knowledge.answers",
    "KnowledgeBase": ".knowledge.base",
    "Chain": ".doc.chains",
    "Event": ".doc.events",
    "Participant": ".doc.events",
    "Explanation": ".explanations",
    "Frame": ".doc.frames",
    "as_doc": ".doc.parts",
    "compare": ".api.compare",
    "distill": ".api.distill",
    "evaluate": ".api.evaluate",
    "explain": ".api.explain",
    "load": ".api.load",
    "mine_rules": ".api.mine_rules",
    "preload": ".api.load",
    "read_corpus": ".formats.corpora.formats",
    "render": ".display.pictures",
    "threshold_curve": ".api.tuning",
    "train": ".api.train",
    "tune_k": ".api.tuning",
}

__path__.append(old_folder(__name__))


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
