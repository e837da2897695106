"""`KnowledgeBase`"""

import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ..api.load import load
from ..doc.span_groups import find_group
from ..errors import DsdmError, KnowledgeBaseError
from ..formats.writers.writer import id_text
from ..streaming.annotator import Job
from ..streaming.progress import Tally
from ..tasks.layers import EVENTS_KEY
from .answers import Answers, answer
from .database import connect, reporting, storable, transaction
from .exports import export_events
from .filters import EventFilter, Several, check_statuses
from .indexing import Indexer, Text, as_record
from .names import add_aliases
from .questions import read_question
from .rows import RowWriter
from .store import remove_text
from .tables import count_table, event_table


class KnowledgeBase:
    """The events of many texts, in one SQLite file. Close it, or use it in a `with` block.

    path: the file.
    nlp: a pipeline with `dsdm_events`, for texts and questions. By default `load(full=True)`.
    create: make the file if there is none.

    Raises KnowledgeBaseError if the file is something else or from a newer release; so does any
    method, if it cannot be read or written. Threads may share one, and take turns.
    """

    def __init__(
        self, path: str | os.PathLike[str], *, nlp: Language | None = None, create: bool = True
    ) -> None:
        self.path, self._given_nlp, self._lock = Path(path), nlp, threading.RLock()
        self._db: sqlite3.Connection | None = connect(self.path, create)

    def __enter__(self) -> "KnowledgeBase":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        """The number of texts."""
        with self._using() as db:
            return db.execute("SELECT count(*) FROM texts").fetchone()[0]

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<KnowledgeBase {self.path}>"

    def close(self) -> None:
        """Whatever was added is committed already."""
        with self._lock:
            if self._db is not None:
                self._db.close()
            self._db = None

    @cached_property
    def _job(self) -> Job:
        nlp = load(full=True) if self._given_nlp is None else self._given_nlp
        job = Job(lambda: nlp, RowWriter("events"))
        job.annotator  # noqa: B018  It raises if the pipeline gives no events.
        return job

    @contextmanager
    def _using(self, writes: bool | None = False) -> Iterator[sqlite3.Connection]:
        """In one transaction, or for None in as many as the caller makes."""
        with self._lock, reporting(self.path):
            if (db := self._db) is None:
                raise KnowledgeBaseError(f"{self.path}: this knowledge base has been closed.")
            # The texts that are being added may come from a generator that asks questions.
            with nullcontext() if writes is None or db.in_transaction else transaction(db, writes):
                yield db

    def add(self, texts: Text | Iterable[Text]) -> int:
        """Annotate and store texts. Returns how many were new or had changed.

        texts: strings, Docs, or dicts with `text` and optionally `id`, `date` and other fields.
            A Doc has those in its `user_data`, and keeps its events if it has them. A text
            replaces the stored one with its id; without an id, it goes by its content.

        Raises CorpusError at a bad text, or at two different ones with one id. Texts are
        committed as it goes, so adding them all again only does the rest.
        """
        own = [texts] if isinstance(texts, str | Doc | Mapping) else texts
        if not isinstance(own, Iterable):
            raise DsdmError(f"Expected texts; received {type(texts).__name__}.")
        with self._using(None) as db:
            indexer = Indexer(db, Tally(show_progress=False, strict=True))
            for is_done, run in groupby(enumerate(own, 1), lambda pair: _has_events(pair[1])):
                if is_done:
                    for number, doc in run:
                        indexer.add_doc(doc, as_record(doc, number))
                else:
                    indexer.add(self._job, (as_record(text, number) for number, text in run))
            return indexer.n_added

    def remove(self, *ids: Any) -> int:
        """Remove the texts with these ids, and their events. Returns how many there were."""
        with self._using(writes=True) as db:
            return sum(remove_text(db, storable(id_text(id))) for id in ids)

    def add_aliases(self, aliases: Mapping[str, str]) -> None:
        """Join names, in all texts past and future.

        aliases: for each alias, the name to show: `{"Big Blue": "IBM"}`.

        Raises DsdmError if one has no letter or digit.
        """
        with self._using(writes=True) as db:
            add_aliases(db, aliases)

    def ask(self, question: str, *, status: Several = None) -> Answers:
        """A list of Answers, best first, whose `reading` says how the question was understood.

        question: in English: who, what, which, when, where, why, how, how much, or yes or no.
        status: those of the events that may answer, or "any". By default facts, unless the
            question itself has "not", "will" or "may".

        Raises QuestionError if it cannot be read, and DsdmError for an unknown status.
        """
        statuses = check_statuses(status)
        with self._using() as db:
            read = read_question(self._job.load(), question)
            return answer(db, replace(read, statuses=statuses or read.statuses))

    def find(
        self,
        verb: Several = None,
        *,
        participant: Several = None,
        type: Several = None,
        role: Several = None,
        status: Several = None,
        since: Any = None,
        until: Any = None,
        fields: Mapping[str, Any] | None = None,
        min_confidence: float = 0.0,
        counts: bool = False,
        limit: int | None = None,
    ) -> list[dict[str, Any]]:
        """A row for each event that passes every filter. A list in a filter means any of those.

        verb: a word, with its synonyms and kinds; a roleset, whose roles then name the columns;
            a synset, with its kinds; a supersense; or a VerbNet class.
        participant: a name or a noun.
        type: that participant's entity label or supersense, or a noun or synset that it is.
        role: that participant's role, by label or by name.
        status: such as "fact". By default any.
        since, until: the first and last date: the event's, or else its text's.
        fields: values that the text's fields must have.
        min_confidence: from 0 to 1.
        counts: in place of events, count each participant's verbs, in each role.
        limit: the most rows.

        Raises DsdmError for a filter that cannot be read.
        """
        if limit is not None and limit < 0:
            raise DsdmError(f"A limit is 0 or more; received {limit}.")
        chosen = EventFilter(
            verb=verb, participant=participant, type=type, role=role, status=status, since=since,
            until=until, fields=fields, min_confidence=min_confidence,
        )  # fmt: skip
        with self._using() as db:
            return list(islice((count_table if counts else event_table)(db, chosen).rows, limit))

    def export(self, path: str | os.PathLike[str], *, counts: bool = False, **filters: Any) -> None:
        """Write events to a file, whole or not at all.

        path: ends in .csv, .tsv, .jsonl, .parquet, .graphml or .html.
        counts, filters: as for `find`.

        Raises DsdmError for another ending or a bad filter, and OSError if it cannot write.
        """
        with self._using() as db:
            export_events(db, EventFilter(**filters), Path(path), counts)


def _has_events(text: Text) -> bool:
    return isinstance(text, Doc) and find_group(text, EVENTS_KEY) is not None
