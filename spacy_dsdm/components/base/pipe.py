"""A pipe that annotates Docs a batch at a time."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from spacy.pipeline import Pipe
from spacy.tokens import Doc

from ...pickling import StablePickle

# Long runs keep the tables in the processor's cache; this bounds the memory that they take.
MAX_BATCH_TOKENS = 32_768


class BatchPipe(StablePickle, Pipe):
    name: str

    def predict(self, docs: Sequence[Doc]) -> Any:
        """The annotation of one Doc or more, to pass to `set_annotations`. Changes nothing."""
        raise NotImplementedError

    def set_annotations(self, docs: Sequence[Doc], prediction: Any) -> None:
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        docs = [doc]
        self.set_annotations(docs, self.predict(docs))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in _batches(stream, batch_size):
            try:
                self.set_annotations(docs, self.predict(docs))
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs


def _batches(stream: Iterable[Doc], batch_size: int) -> Iterator[list[Doc]]:
    docs: list[Doc] = []
    n_tokens = 0
    for doc in stream:
        docs.append(doc)
        n_tokens += len(doc)
        if len(docs) >= batch_size or n_tokens >= MAX_BATCH_TOKENS:
            yield docs
            docs, n_tokens = [], 0
    if docs:
        yield docs
