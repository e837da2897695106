"""Has the teacher label the texts, in shards that are kept."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import srsly
from spacy.language import Language
from spacy.tokenizer import Tokenizer

from ...errors import DsdmError
from ...formats.writers.formats import make_writer
from ...streaming.annotator import Job
from ...streaming.fingerprint import fingerprint, load_matching
from ...streaming.progress import Tally
from ...streaming.resuming import ShardStore
from ...streaming.running import open_workers
from ...streaming.shards import shard_texts
from ...training.shards import DocShard
from ..load import TEACHER, for_workers, load_named
from .texts import Passages


@dataclass
class Labeller:
    teacher: Language
    name: str | None
    """How other processes can load the teacher, if it has a name."""
    store: Path
    """The folder of this teacher's shards."""

    @classmethod
    def create(cls, teacher: str | Language, folder: Path, ents: bool = False) -> "Labeller":
        """ents: have dsdm_teacher, if that is named, write entities."""
        if ents and teacher == TEACHER:
            teacher = load_named(TEACHER, {"dsdm_teacher": {"ents": True}})
        nlp = teacher if isinstance(teacher, Language) else load_named(teacher)
        return cls(
            nlp, None if nlp is teacher else for_workers(str(teacher)), folder / _identify(nlp)
        )

    def label(
        self,
        passages: Passages,
        scratch: Path,
        tally: Tally,
        report: Callable[[str], None],
        *,
        n_process: int,
        scheduler: str | None,
    ) -> Iterator[DocShard]:
        job = Job(self._loader(scratch, n_process, scheduler), make_writer("shards"))
        self.store.mkdir(parents=True, exist_ok=True)
        store = ShardStore(self.store, self.store.name)
        are_new = [not store.path(*one).exists() for one in enumerate(shard_texts(passages))]
        report(f"Shards to label: {sum(are_new):,}. Already labelled: {are_new.count(False):,}")
        with open_workers(n_process, scheduler, report) as workers:
            shards = tally.follow(store.annotate(job, shard_texts(passages), workers), are_new)
            for number, shard in enumerate(shards):
                file = scratch / f"{number}.spacy"
                file.write_bytes(shard.content)
                yield DocShard(file, shard.n_tokens)

    def _loader(
        self, scratch: Path, n_process: int, scheduler: str | None
    ) -> Callable[[], Language]:
        if scheduler is None and n_process == 1:
            return lambda: self.teacher
        if self.name:
            return partial(load_matching, partial(load_named, self.name), fingerprint(self.teacher))
        if scheduler is not None:
            raise DsdmError("On a cluster, name a teacher that every worker can load.")
        # A job travels with every shard, and a pipeline is too large for that.
        file = scratch / "teacher.pickle"
        file.write_bytes(srsly.pickle_dumps(self.teacher))
        return partial(_unpickle, file)


def _unpickle(file: Path) -> Language:
    return pickle.loads(file.read_bytes())


def _identify(nlp: Language) -> str:
    """Another teacher's shards are then in another folder."""
    digest = hashlib.sha256(fingerprint(nlp).encode())
    digest.update(f"{nlp.pipe_names} {nlp.config.to_str()} {nlp.vocab.vectors.shape}".encode())
    for _, part in (("tokenizer", nlp.tokenizer), *nlp.pipeline):
        if hasattr(part, "to_bytes"):
            # Some languages' tokenizers take no `exclude`, and hold no vocabulary.
            takes_exclude = part is not nlp.tokenizer or isinstance(part, Tokenizer)
            digest.update(part.to_bytes(exclude=["vocab"]) if takes_exclude else part.to_bytes())
    return digest.hexdigest()[:20]
