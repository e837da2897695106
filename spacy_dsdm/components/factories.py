"""The factories that spaCy finds by entry point.

spaCy imports this module whenever any pipeline is made, so it loads no model or kernel up front.
"""

from collections.abc import Callable
from typing import Any

from spacy.language import Language

from .. import glossary

Scorer = Callable[..., dict[str, Any]]

DEFAULT_MODEL = {"@architectures": "spacy_dsdm.dsdm.v1"}

glossary.install()


@Language.factory(
    "dsdm_chunker",
    # spaCy keeps one list for a factory, whatever its settings: these are for `annotate_ents`.
    assigns=["doc.spans", "doc.ents", "token.ent_iob", "token.ent_type"],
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
    assigns=["token.tag", "token.pos", "token.lemma", "token.morph"],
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
    from .doc.chunks import install_hook
    from .tagger import DsdmTagger

    install_hook(nlp.vocab)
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
    from .doc.chunks import install_hook
    from .wsd import DsdmWsd

    install_hook(nlp.vocab)
    return DsdmWsd(
        nlp.vocab,
        name,
        model=model,
        spans_key=spans_key,
        multiword=multiword,
        min_confidence=min_confidence,
        scorer=scorer,
    )


@Language.factory(
    "dsdm_parser",
    assigns=["token.dep", "token.head", "token.is_sent_start", "doc.sents"],
    default_config={
        "model": {"@architectures": "spacy_dsdm.beam.v1"},
        "beam_width": 4,
        "overwrite": False,
        "scheme": "ud",
        "tagger": "auto",
        "scorer": {"@scorers": "spacy_dsdm.parser_scorer.v1"},
    },
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None},
)
def make_parser(
    nlp: Language,
    name: str,
    model: Any,
    beam_width: int,
    overwrite: bool,
    scheme: str,
    tagger: str,
    scorer: Scorer | None,
) -> Any:
    from .parser import DsdmParser

    return DsdmParser(
        nlp.vocab,
        name,
        model=model,
        beam_width=beam_width,
        overwrite=overwrite,
        scheme=scheme,
        tagger=tagger,
        scorer=scorer,
    )


@Language.factory(
    "dsdm_srl",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "spans_key": "roles",
        "predicates": ["verb"],
        "scorer": {"@scorers": "spacy_dsdm.srl_scorer.v1"},
    },
    default_score_weights={
        "roles_f": 1.0,
        "roles_p": 0.0,
        "roles_r": 0.0,
        "predicates_f": 0.0,
        "roleset_acc": 0.0,
        "roles_per_type": None,
    },
)
def make_srl(
    nlp: Language,
    name: str,
    model: Any,
    spans_key: str,
    predicates: list[str],
    scorer: Scorer | None,
) -> Any:
    from .doc.chunks import install_hook
    from .srl import DsdmSrl

    install_hook(nlp.vocab)
    return DsdmSrl(
        nlp.vocab, name, model=model, spans_key=spans_key, predicates=predicates, scorer=scorer
    )


@Language.factory(
    "dsdm_merge_chunks", requires=["doc.spans"], retokenizes=True, default_config={"labels": ["NP"]}
)
def make_merge_chunks(nlp: Language, name: str, labels: list[str]) -> Any:
    from .merge_chunks import MergeChunks

    return MergeChunks(tuple(labels))


@Language.factory("dsdm_realign", assigns=["doc.spans"])
def make_realign(nlp: Language, name: str) -> Any:
    from .realign import Realign

    return Realign()
