"""The teacher's factory. spaCy imports this module for every pipeline, so it imports no more."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language

from ..errors import DsdmError
from . import DEFAULT_ENCODER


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
    scorer: Callable[..., dict[str, Any]] | None,
) -> Any:
    try:
        from .pipe import DsdmTeacher
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("torch", "transformers"):
            raise
        raise DsdmError(
            'dsdm_teacher needs the "teacher" extra: pip install "spacy-dsdm[teacher]"'
        ) from None

    return DsdmTeacher(
        nlp.vocab,
        name,
        encoder=encoder,
        multiword=multiword,
        predicates=predicates,
        scheme=scheme,
        int8=int8,
        scorer=scorer,
    )
