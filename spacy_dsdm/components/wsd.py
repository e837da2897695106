"""The `dsdm_wsd` component."""

import numpy as np
from spacy.tokens import Span
from spacy.vocab import Vocab

from ..doc.senses import install_getters
from ..doc.span_groups import stored_spans
from ..engine.running import inputs
from ..errors import DsdmError
from ..explanations import Explanation
from ..kernels.core.tokens import locate
from ..tasks.senses.explain import explain_sense
from ..tasks.senses.model import Disambiguator
from ..tasks.senses.task import Disambiguation, check_confidence, check_multiword
from .pipe import Setting
from .trainable import Component

# Their names in the first release's pickles.
_check_confidence, _check_multiword = check_confidence, check_multiword


class DsdmWsd(Component[Disambiguator]):
    """Sets `doc.spans[spans_key]`."""

    task_type = Disambiguation
    scorer_settings = ("spans_key",)
    spans_key = Setting[str]()
    multiword = Setting[bool]()
    """Whether several tokens can take one sense together."""
    min_confidence = Setting[float]()
    """A word whose best sense is less probable gets none."""
    pin = Setting[dict[str, str]]()
    """For some lemmas, the one sense that they take."""
    bar = Setting[list[str]]()
    """Senses that no word takes."""

    def _install(self, vocab: Vocab) -> None:
        super()._install(vocab)
        install_getters()

    def explain(self, span: Span) -> Explanation:
        """Why a span of this component's group has its sense, and not the next best."""
        doc = span.doc
        weights = self.weights_for([doc])
        batch = inputs(self.task, weights, doc)
        expressions = self.task.find_expressions(weights, batch)
        starts, ends = locate(expressions.first, expressions.last, batch.positions, batch.kinds)
        group = stored_spans(doc, self.spans_key) if self.spans_key in doc.spans else ()
        given = [one.kb_id_ for one in group if (one.start, one.end) == (span.start, span.end)]
        found = np.flatnonzero(
            (starts == span.start) & (ends == span.end) & (expressions.entries >= 0)
        )

        def text(expression: int) -> str:
            return doc[starts[expression] : ends[expression]].text

        for sense in weights.inventory.candidates(expressions.entries[found])[0].tolist():
            if weights.inventory.names[sense] in given:
                barred = self.task.barred(weights)
                return explain_sense(weights, expressions, int(found[0]), sense, text, barred)
        raise DsdmError(
            f"{self.name!r} gave {span.text!r} no sense, or the Doc has changed since. Run the "
            f"component, and pass a span of doc.spans[{self.spans_key!r}]."
        )
