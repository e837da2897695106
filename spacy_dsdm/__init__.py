"""Chunks, word senses, semantic roles, tags and parses for spaCy, from table look-ups on a CPU.

The names in `__all__` are the Python interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import (
    CorpusError,
    CorpusWarning,
    DsdmError,
    NotTrainedError,
    RuleFileError,
    WeightFileError,
)

if TYPE_CHECKING:
    from .components.experiments import compare, threshold_curve, tune_k
    from .components.explaining import explain
    from .components.frame_access import Frame
    from .components.pipelines import evaluate, load, train
    from .components.rule_mining import mine_rules
    from .corpora.reading import read_corpus
    from .explanations import Explanation

__version__ = "0.1.0"
__all__ = [
    "CorpusError",
    "CorpusWarning",
    "DsdmError",
    "Explanation",
    "Frame",
    "NotTrainedError",
    "RuleFileError",
    "WeightFileError",
    "compare",
    "evaluate",
    "explain",
    "load",
    "mine_rules",
    "read_corpus",
    "threshold_curve",
    "train",
    "tune_k",
]

# spaCy imports this package for every pipeline that it makes, so the kernel loads on first use.
_HOMES = {
    **dict.fromkeys(("compare", "threshold_curve", "tune_k"), ".components.experiments"),
    "evaluate": ".components.pipelines",
    "Explanation": ".explanations",
    "Frame": ".components.frame_access",
    "explain": ".components.explaining",
    "mine_rules": ".components.rule_mining",
    "load": ".components.pipelines",
    "read_corpus": ".corpora.reading",
    "train": ".components.pipelines",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
