"""The `dsdm_teacher` component."""

from typing import Any

from spacy.vocab import Vocab

from ..doc import frames, senses
from ..engine.noun_chunks import install_hook
from ..errors import DsdmError
from ..tasks.layers import CHUNKS_KEY
from ..teacher.heads import Heads
from ..teacher.task import Teaching
from .pipe import Setting, TaskPipe


class DsdmTeacher(TaskPipe[Heads]):
    """Writes all that the five components write, and like them keeps what a Doc already has.

    It saves its heads, so that a pipeline never changes its answers, but not its transformer.
    """

    task_type = Teaching
    scorer_settings = ("predicates", "ents")
    ents = Setting[bool]()
    multiword = Setting[bool]()
    predicates = Setting[list[str]]()

    def _install(self, vocab: Vocab) -> None:
        if self._own:
            self._own.fit_to(self.task.transformer)
        install_hook(vocab, CHUNKS_KEY)
        senses.install_getters()
        frames.install_getters()

    def explain(self, *_: Any) -> None:
        raise DsdmError(
            "Explanations need the tables, and dsdm_teacher is a neural network. Annotate the text "
            "with spacy_dsdm.load(), or with a pipeline that `distill` has made."
        )
