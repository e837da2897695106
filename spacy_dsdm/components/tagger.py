"""The `dsdm_tagger` component."""

from collections.abc import Callable, Iterable
from pathlib import Path

from spacy.language import Language
from spacy.training import Example

from ..tasks.tagging.model import Tagger
from ..tasks.tagging.task import Tagging
from .pipe import Setting
from .trainable import DecidingComponent


class DsdmTagger(DecidingComponent[Tagger]):
    """Sets `tag_`, `pos_`, `lemma_` and `morph`."""

    task_type = Tagging
    overwrite = Setting[bool]()

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: list[str] | None = None,
        lexicon: Path | str | None = None,
    ) -> None:
        """Start afresh with the corpus's tags and any further `labels`, and learn its lemmas.

        lexicon: a word list with a form, a tag and optionally a lemma on each line.
        """
        self._initialize(get_examples, nlp, labels=labels, lexicon=lexicon)
