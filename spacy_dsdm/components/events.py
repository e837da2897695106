"""The `dsdm_events` component."""

from spacy.vocab import Vocab

from ..doc import chains, events, frames
from ..tasks.events.model import EventModel
from ..tasks.events.task import EventExtraction
from .pipe import Setting, TaskPipe


class DsdmEvents(TaskPipe[EventModel]):
    """Sets `doc.spans["events"]`, and any frames and chains that a Doc lacks."""

    task_type = EventExtraction
    date_order = Setting[str | None]()
    """dmy or mdy. Without it, a date such as 03/04/2024 is not read."""
    context = Setting[bool]()

    def _install(self, vocab: Vocab) -> None:
        super()._install(vocab)
        for layer in (frames, chains, events):
            layer.install_getters()
