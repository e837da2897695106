"""The `dsdm_coref` component."""

from spacy.tokens import Span
from spacy.vocab import Vocab

from ..doc.chains import install_getters
from ..engine.running import inputs
from ..explanations import Explanation
from ..tasks.coreference.model import Resolver
from ..tasks.coreference.task import Coreference
from ..tasks.layers import MENTIONS_KEY
from .pipe import Setting
from .trainable import Component


class DsdmCoref(Component[Resolver]):
    """Sets `doc.spans["mentions"]`."""

    task_type = Coreference
    spans_key = MENTIONS_KEY
    threshold = Setting[float]()
    """A mention joins a chain only if it is at least this likely to belong there."""

    def _install(self, vocab: Vocab) -> None:
        super()._install(vocab)
        install_getters()

    def explain(self, span: Span) -> Explanation:
        """Why a mention's likeliest antecedent is that one."""
        from ..tasks.coreference.explain import explain_mention

        resolver = self.weights_for([span.doc])
        batch = inputs(self.task, resolver, span.doc)
        start, end = batch.word_range(span)
        return explain_mention(resolver, batch, start, end - 1, span.text)
