"""The factories that spaCy finds by entry point.

spaCy imports this module whenever any pipeline is made, so it imports nothing of ours up front.
"""

from collections.abc import Callable
from typing import Any

from spacy.language import Language

Scorer = Callable[..., dict[str, Any]]

DEFAULT_MODEL = {"@architectures": "spacy_dsdm.dsdm.v1"}


@Language.factory(
    "dsdm_chunker",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "spans_key": "chunks",
        "annotate_ents": False,
        "tagger": "auto",
        "threshold": 1.0,
        "gain": None,
        "scorer": {"@scorers": "spacy_dsdm.chunker_scorer.v1"},
    },
    default_score_weights={
        "spans_chunks_f": 1.0,
        "spans_chunks_p": 0.0,
        "spans_chunks_r": 0.0,
        "spans_chunks_per_type": None,
    },
)
def make_chunker(
    nlp: Language,
    name: str,
    model: Any,
    spans_key: str,
    annotate_ents: bool,
    tagger: str,
    threshold: float,
    gain: dict[str, Any] | None,
    scorer: Scorer | None,
) -> Any:
    from .chunker import DsdmChunker

    return DsdmChunker(
        nlp.vocab,
        name,
        model=model,
        spans_key=spans_key,
        annotate_ents=annotate_ents,
        tagger=tagger,
        threshold=threshold,
        gain=gain,
        scorer=scorer,
    )


@Language.factory(
    "dsdm_tagger",
    assigns=["token.tag", "token.pos", "token.lemma"],
    default_config={
        "model": DEFAULT_MODEL,
        "overwrite": False,
        "threshold": 1.0,
        "gain": None,
        "scorer": {"@scorers": "spacy_dsdm.tagger_scorer.v1"},
    },
    default_score_weights={"tag_acc": 1.0, "pos_acc": 0.0, "lemma_acc": 0.0},
)
def make_tagger(
    nlp: Language,
    name: str,
    model: Any,
    overwrite: bool,
    threshold: float,
    gain: dict[str, Any] | None,
    scorer: Scorer | None,
) -> Any:
    from .tagger import DsdmTagger

    return DsdmTagger(
        nlp.vocab,
        name,
        model=model,
        overwrite=overwrite,
        threshold=threshold,
        gain=gain,
        scorer=scorer,
    )


@Language.factory(
    "dsdm_wsd",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "spans_key": "senses",
        "multiword": True,
        "min_confidence": 0.0,
        "scorer": {"@scorers": "spacy_dsdm.wsd_scorer.v1"},
    },
    default_score_weights={"senses_f": 1.0, "senses_p": 0.0, "senses_r": 0.0},
)
def make_wsd(
    nlp: Language,
    name: str,
    model: Any,
    spans_key: str,
    multiword: bool,
    min_confidence: float,
    scorer: Scorer | None,
) -> Any:
    from .wsd import DsdmWsd

    return DsdmWsd(
        nlp.vocab,
        name,
        model=model,
        spans_key=spans_key,
        multiword=multiword,
        min_confidence=min_confidence,
        scorer=scorer,
    )
