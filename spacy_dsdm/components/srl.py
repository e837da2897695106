"""The `dsdm_srl` component."""

import numpy as np
from spacy.tokens import Span
from spacy.vocab import Vocab

from ..doc.frames import Frame, install_getters, read_frames
from ..doc.span_groups import stored_spans
from ..engine.running import inputs
from ..errors import DsdmError
from ..explanations import Explanation
from ..tasks.chunks.iob import Chunk
from ..tasks.roles.arguments import Predicates
from ..tasks.roles.model import RoleLabeller
from ..tasks.roles.task import RoleLabelling, check_kinds, read_syntax  # noqa: F401  For old pickles.
from .pipe import Setting
from .trainable import Component


class DsdmSrl(Component[RoleLabeller]):
    """Sets `doc.spans[spans_key]`."""

    task_type = RoleLabelling
    scorer_settings = ("spans_key", "predicates")
    spans_key = Setting[str]()
    predicates = Setting[list[str]]()
    """The kinds of word that get frames."""

    def _install(self, vocab: Vocab) -> None:
        super()._install(vocab)
        install_getters()

    def explain(self, span: Span, frame: Frame | None = None) -> Explanation:
        """A predicate's roleset, or an argument's role in `frame`: by default its first."""
        from ..tasks.roles.explain import explain_argument, explain_roleset

        doc = span.doc
        frames = [frame] if frame else read_frames(stored_spans(doc, self.spans_key))
        frame = next((f for f in frames if span in (f.predicate, *f.arguments)), None)
        if frame is None:
            raise DsdmError(
                f"{span.text!r} is not the frame's predicate, nor one of its arguments."
            )
        labeller = self.weights_for([doc])
        batch = inputs(self.task, labeller, doc)
        syntax = read_syntax(batch, labeller.needs_parse)
        start, end = batch.word_range(frame.predicate)
        if span == frame.predicate:
            return explain_roleset(labeller, syntax, start, frame.roleset, span.text)
        words, ends = np.array([[start], [end]], np.int32)
        predicate = Predicates(words, ends, np.array([frame.predicate.kb_id], np.uint64))
        argument = Chunk(*batch.word_range(span), span.label_)
        return explain_argument(labeller, syntax, predicate, argument, span.text)
