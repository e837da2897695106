"""Explaining any span that one of the components made."""

from spacy.language import Language
from spacy.tokens import Span

from ..components.srl import DsdmSrl
from ..doc.frames import Frame
from ..doc.span_groups import stored_spans
from ..errors import DsdmError
from ..explanations import Explanation


def explain(nlp: Language, span: Span, *, frame: Frame | None = None) -> Explanation:
    """Why a chunk, a sense, a predicate or an argument got its label, and not the runner-up.

    frame: for an argument that several predicates share; by default the first.
    """
    for _, pipe in nlp.pipeline:
        key = getattr(pipe, "spans_key", "")
        if (
            hasattr(pipe, "explain")
            and key in span.doc.spans
            and span in stored_spans(span.doc, key)
        ):
            return pipe.explain(span, frame) if isinstance(pipe, DsdmSrl) else pipe.explain(span)
    for name, pipe in nlp.pipeline:
        if nlp.get_pipe_meta(name).factory == "dsdm_teacher":
            return pipe.explain(span)  # type: ignore[attr-defined]
    raise DsdmError(
        f"{span.text!r} is not a chunk, a sense or a role that this pipeline gave to its Doc. Pass "
        "a span from doc.spans, or from a frame."
    )
