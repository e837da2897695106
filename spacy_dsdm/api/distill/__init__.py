"""Turns any pipeline into fast tables, by training them on its labels for plain text."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from os import PathLike
from pathlib import Path

from spacy.language import Language

from ...errors import CorpusError, CorpusWarning, DsdmError
from ...formats.texts.docs import make_doc
from ...formats.texts.records import Item, Reading, Record
from ...io.messages import Fault
from ...streaming.progress import Tally
from ...streaming.running import check_workers
from ...training.blocks import scratch_folder
from ..load import TEACHER
from .agreement import measure_agreement, measure_speed, remembered_speed
from .labelling import Labeller
from .layers import choose_layers, name_components
from .students import Labelled, train_students
from .texts import Passages, Texts, read_items


def distill(
    texts: Texts,
    teacher: str | PathLike[str] | Language = TEACHER,
    components: str | Sequence[str] | None = None,
    *,
    ents: bool = False,
    from_scratch: bool = False,
    shards: str | PathLike[str] | None = None,
    epochs: int | None = None,
    seed: int = 0,
    n_process: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Language:
    """A pipeline of tables that imitate the teacher. `meta["distillation"]` says how well.

    texts: a path that `annotate` would read, or any number of texts and Paths.
    teacher: a pipeline, or its name or folder. By default `dsdm_teacher`.
    components: by default those for all that the teacher writes; with `ents`, the chunker.
    ents: the chunker learns `doc.ents`, and writes them.
    from_scratch: never start from the bundled weights.
    shards: a folder that keeps the teacher's labels, so that a later call need not label again.
    progress: called with a line of text at each step. Labelling then shows a meter too.
    """

    def skip(fault: str) -> None:
        warnings.warn(f"Skipped {fault}", CorpusWarning, stacklevel=2)

    return distill_items(
        read_items(texts, Reading()),
        teacher,
        components,
        Tally(show_progress=progress is not None, strict=False, skip=skip),
        progress or (lambda _: None),
        ents=ents,
        from_scratch=from_scratch,
        shards=shards,
        epochs=epochs,
        seed=seed,
        n_process=n_process,
        scheduler=scheduler,
    )


def distill_items(
    items: Iterable[Item],
    teacher: str | PathLike[str] | Language,
    components: str | Sequence[str] | None,
    tally: Tally,
    report: Callable[[str], None],
    *,
    ents: bool,
    from_scratch: bool,
    shards: str | PathLike[str] | None,
    epochs: int | None,
    seed: int,
    n_process: int,
    scheduler: str | None,
) -> Language:
    chosen = None if components is None else name_components(components)
    if ents and chosen and "chunker" not in chosen:
        raise DsdmError("The chunker learns the entities: add it to the components.")
    if epochs is not None and epochs < 1:
        raise DsdmError(f"Training takes at least one epoch; received {epochs}.")
    check_workers(n_process, scheduler)
    with scratch_folder() as scratch:
        passages = Passages.save(_records(items, tally), scratch / "texts.jsonl")
        named = teacher if isinstance(teacher, Language) else str(teacher)
        labeller = Labeller.create(
            named, Path(shards or scratch / "shards"), ents or "ner" in (chosen or ())
        )
        nlp = labeller.teacher
        layers = choose_layers(nlp, nlp(make_doc(nlp, next(iter(passages)))), chosen, ents)
        done = labeller.label(
            passages, scratch, tally, report, n_process=n_process, scheduler=scheduler
        )
        labelled = Labelled(nlp, layers, list(done), passages.hold_out())
        try:
            student, resumed = train_students(
                labelled, from_scratch=from_scratch, epochs=epochs, seed=seed, report=report
            )
        except CorpusError as error:
            raise CorpusError(
                f"The teacher's labels for these texts will not do. {error}"
            ) from None
        held_out = list({doc.text: doc for doc in labelled.docs(held_out=True)}.values())
        timed = held_out or list(islice(labelled.docs(), 1))
        student.meta["distillation"] = {
            "components": list(layers.components),
            "from_bundled": resumed,
            "labelled_tokens": tally.n_tokens,
            "held_out_tokens": sum(map(len, held_out)),
            "agreement": measure_agreement(student, layers.components, held_out),
            "teacher_speed": remembered_speed(nlp, timed, labeller.store),
            "student_speed": measure_speed(student, timed),
        }
    return student


def _records(items: Iterable[Item], tally: Tally) -> Iterator[Record]:
    for item in items:
        if isinstance(item, Fault):
            tally.add_fault(item.message)
        else:
            yield item
