"""`spacy-dsdm distill`"""

from pathlib import Path
from typing import Annotated

import typer

from ..api.distill import distill_items
from ..api.load import TEACHER
from ..display.scores import distillation_table
from ..errors import DsdmError
from ..formats.texts.records import Reading
from ..formats.texts.sources import read_texts
from ..io.atomic import require_writable
from ..streaming.progress import Tally
from ..tasks.registry import TASKS
from . import options
from .saving import require_outside, require_replaceable, save_pipeline


def distill(
    texts: Annotated[
        list[Path],
        typer.Argument(metavar="TEXTS...", help="Files, folders or archives; - is standard input."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT", help="Where to save the pipeline.")
    ],
    teacher: Annotated[
        str,
        typer.Option(metavar="PIPELINE", help="A saved or installed pipeline, or our transformer."),
    ] = TEACHER,
    components: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help=f"Some of {','.join(TASKS)}. By default, all that the teacher can teach.",
        ),
    ] = None,
    ents: Annotated[
        bool, typer.Option("--ents", help="The chunker learns doc.ents, and writes them.")
    ] = False,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Never start from the bundled weights.")
    ] = False,
    shards: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the labels are kept. By default OUT.shards."),
    ] = None,
    epochs: Annotated[
        int | None, typer.Option(min=1, help="By default 3 from the bundled weights, or else 6.")
    ] = None,
    seed: options.Seed = 0,
    encoding: options.Encoding = None,
    input_format: options.InputFormat = None,
    split: options.Split = "file",
    text_field: options.TextField = "text",
    id_field: options.IdField = None,
    strict: options.Strict = False,
    n_process: options.NProcess = 1,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
) -> None:
    """Label texts with any pipeline, and train fast tables on its labels."""
    require_replaceable(output)
    options.require_apart(output, texts)
    shards = shards or output.with_name(f"{output.resolve().name}.shards")
    _require_apart(output, shards, teacher, texts)
    reading = Reading(
        format=input_format,
        split=split,
        text_field=text_field,
        id_field=id_field,
        encoding=encoding,
    )
    tally = Tally(not quiet, strict)
    report = (lambda _: None) if quiet else options.report
    nlp = distill_items(
        read_texts(texts, reading),
        teacher,
        components,
        tally,
        report,
        ents=ents,
        from_scratch=from_scratch,
        shards=shards,
        epochs=epochs,
        seed=seed,
        n_process=n_process,
        scheduler=scheduler,
    )
    save_pipeline(nlp, output)
    report(f"Saved the pipeline to {output}. The labels stay in {shards}, for training again.")
    print(distillation_table(nlp.meta["distillation"], "Entities" if ents else "Chunks"))
    options.exit_if_skipped(tally)


def _require_apart(output: Path, shards: Path, teacher: str, texts: list[Path]) -> None:
    if shards.resolve().is_relative_to(output.resolve()):
        raise DsdmError(f"{shards}: is inside the output, which is replaced. Name another folder.")
    if shards.is_file():
        raise DsdmError(f"{shards}: is a file. Name a folder for the labels with --shards.")
    if Path(teacher, "config.cfg").is_file() and output.exists() and output.samefile(teacher):
        raise DsdmError(f"{output}: is the teacher. Save the student somewhere else.")
    require_writable(shards / "shard")
    for path in (output, shards):
        require_outside(path, teacher)
        if any(text.is_dir() and path.resolve().is_relative_to(text.resolve()) for text in texts):
            raise DsdmError(f"{path}: is among the texts, and would be read. Name another place.")
