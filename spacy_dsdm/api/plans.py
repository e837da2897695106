"""Each component's measures, and what it can be given."""

from dataclasses import dataclass, field
from typing import Any

from ..components.doc.keys import CHUNKS_KEY


@dataclass(frozen=True)
class Plan:
    """How `compare` treats a component."""

    measures: dict[str, str]
    """Their scores' keys. The first is tested for significance by default."""
    given: tuple[str, ...] = ()
    """What it can start from besides text and words; by default the first that the corpus has."""
    tagged_config: dict[str, Any] = field(default_factory=dict)
    """Its settings when it is given tags, and so need not learn to predict them."""
    unit: str = "sentences"
    """What the splits deal out: sentences, or whole Docs."""


PLANS = {
    "chunker": Plan(
        {
            **{f"span_{measure}": f"spans_{CHUNKS_KEY}_{measure}" for measure in "fpr"},
            **{f"token_{measure}": f"spans_{CHUNKS_KEY}_token_{measure}" for measure in "fpr"},
        },
        given=("tags",),
        tagged_config={"tagger": "upstream"},
    ),
    "tagger": Plan({"accuracy": "tag_acc", "equal_prior_accuracy": "tag_equal_prior_acc"}),
    "wsd": Plan(
        {
            "accuracy": "senses_acc",
            "equal_prior_accuracy": "senses_equal_prior_acc",
            "f": "senses_f",
        },
        given=("tags", "lemmas"),
        unit="Docs",
    ),
    "parser": Plan({"las": "dep_las", "uas": "dep_uas"}, ("tags",), {"tagger": "upstream"}),
    "srl": Plan(
        {
            **{measure: f"roles_{measure}" for measure in "fpr"},
            "predicates_f": "predicates_f",
            "roleset_accuracy": "roleset_acc",
        },
        given=("parse",),
    ),
}
