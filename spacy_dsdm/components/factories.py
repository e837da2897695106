"""The factories that spaCy finds by entry point.

spaCy imports this module whenever any pipeline is made, so it loads no model or kernel up front.
"""

from typing import Any

from spacy.language import Language

from ..doc.glossary import extend_glossary
from ..errors import DsdmError
from ..pickling import Scorer, find_class
from ..teacher import DEFAULT_ENCODER

DEFAULT_MODEL = {"@architectures": "spacy_dsdm.dsdm.v1"}

extend_glossary()


def _make(kind: str, nlp: Language, **settings: Any) -> Any:
    return find_class(kind)(nlp.vocab, **settings)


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
        "context": False,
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
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmChunker", **locals())


@Language.factory(
    "dsdm_tagger",
    assigns=["token.tag", "token.pos", "token.lemma", "token.morph"],
    default_config={
        "model": DEFAULT_MODEL,
        "overwrite": False,
        "threshold": 1.0,
        "gain": None,
        "context": True,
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
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmTagger", **locals())


@Language.factory(
    "dsdm_wsd",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "spans_key": "senses",
        "multiword": True,
        "min_confidence": 0.0,
        "pin": {},
        "bar": [],
        "context": True,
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
    pin: dict[str, str],
    bar: list[str],
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmWsd", **locals())


@Language.factory(
    "dsdm_parser",
    assigns=["token.dep", "token.head", "token.is_sent_start", "doc.sents"],
    default_config={
        "model": {"@architectures": "spacy_dsdm.beam.v1"},
        "beam_width": 4,
        "overwrite": False,
        "scheme": "ud",
        "tagger": "auto",
        "context": True,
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
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmParser", **locals())


@Language.factory(
    "dsdm_srl",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "spans_key": "roles",
        "predicates": ["verb"],
        "context": True,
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
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmSrl", **locals())


@Language.factory(
    "dsdm_ner",
    assigns=["doc.ents", "token.ent_iob", "token.ent_type", "doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "consistent": True,
        "threshold": 1.0,
        "gain": None,
        "context": True,
        "scorer": {"@scorers": "spacy_dsdm.ner_scorer.v1"},
    },
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
def make_ner(
    nlp: Language,
    name: str,
    model: Any,
    consistent: bool,
    threshold: float,
    gain: dict[str, Any] | None,
    context: bool,
    scorer: Scorer | None,
) -> Any:
    return _make("DsdmNer", **locals())


@Language.factory(
    "dsdm_coref",
    assigns=["doc.spans"],
    default_config={
        "model": DEFAULT_MODEL,
        "threshold": 0.5,
        "context": True,
        "scorer": {"@scorers": "spacy_dsdm.coref_scorer.v1"},
    },
    default_score_weights={
        "pronouns_f": 0.5,
        "pronouns_p": 0.0,
        "pronouns_r": 0.0,
        "chains_f": 0.5,
    },
)
def make_coref(
    nlp: Language, name: str, model: Any, threshold: float, context: bool, scorer: Scorer | None
) -> Any:
    return _make("DsdmCoref", **locals())


@Language.factory(
    "dsdm_events", assigns=["doc.spans"], default_config={"date_order": None, "context": True}
)
def make_events(nlp: Language, name: str, date_order: str | None, context: bool) -> Any:
    return _make("DsdmEvents", **locals())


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


@Language.factory(
    "dsdm_teacher",
    assigns=[
        "token.tag", "token.pos", "token.morph", "token.lemma", "token.dep", "token.head",
        "token.is_sent_start", "doc.sents", "doc.spans",
    ],
    default_config={
        "encoder": DEFAULT_ENCODER,
        "multiword": True,
        "predicates": ["verb"],
        "scheme": "ud",
        "int8": True,
        "ents": False,
        "scorer": {"@scorers": "spacy_dsdm.teacher_scorer.v1"},
    },
)  # fmt: skip
def make_teacher(
    nlp: Language,
    name: str,
    encoder: str,
    multiword: bool,
    predicates: list[str],
    scheme: str,
    int8: bool,
    ents: bool,
    scorer: Scorer | None,
) -> Any:
    try:
        return _make("DsdmTeacher", **locals())
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("torch", "transformers"):
            raise
        raise DsdmError(
            'dsdm_teacher needs the "teacher" extra: pip install "spacy-dsdm[teacher]"'
        ) from None
