"""Saves a pipeline without replacing anything else, and keeps outputs off the pipeline in use."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

import spacy
from spacy.language import Language

from ..api.load import is_saved
from ..components.saved_encoders import ENCODER_FOLDER
from ..errors import DsdmError
from ..formats.texts.sources import STANDARD_INPUT
from ..io.atomic import replacing, require_writable
from ..models.bundled import FOLDER as BUNDLED_FOLDER

REQUIRED_FILES = ("config.cfg", "meta.json")
# What saving one of our pipelines writes, by folder. Some languages' tokenizers have a folder.
OWN_FILES = {
    ".": {*REQUIRED_FILES, "tokenizer", "NOTICE.md"},
    "vocab": {"key2row", "lookups.bin", "strings.json", "vectors", "vectors.cfg"},
    "tokenizer": {"cfg", "pkuseg_model", "pkuseg_processors", "pyvi_model"},
}
COMPONENT_FILES = {"weights.dsdm", "rules.txt", "NOTICE.md"}


def require_replaceable(folder: Path) -> None:
    """Saving replaces the folder, so it must hold nothing that is not part of a pipeline."""
    if folder == STANDARD_INPUT:
        raise DsdmError("A pipeline cannot go to standard output. Name a folder for it.")
    if folder.exists():
        if not folder.is_dir():
            raise DsdmError(f"{folder}: is a file. Name a folder for the pipeline.")
        if other := next(_other_files(folder), None):
            raise DsdmError(
                f"{folder}: holds other files, such as {other.relative_to(folder).as_posix()}. "
                "Name a new or empty folder."
            )
        if folder.samefile(Path.cwd()):
            raise DsdmError(f"{folder}: is the current folder, which cannot be replaced.")
    require_writable(folder)


def _other_files(folder: Path) -> Iterator[Path]:
    is_pipeline = all((folder / name).is_file() for name in REQUIRED_FILES)
    for entry in sorted(folder.iterdir()):
        own = COMPONENT_FILES if entry.name.startswith("dsdm_") else OWN_FILES.get(entry.name)
        if is_pipeline and entry.name == ENCODER_FOLDER and entry.is_dir():
            yield from (x for x in sorted(entry.iterdir()) if x.suffix != ".dsdm" or x.is_dir())
        elif is_pipeline and own and entry.is_dir():
            yield from (x for x in sorted(entry.iterdir()) if x.name not in own or x.is_dir())
        elif not (is_pipeline and entry.name in OWN_FILES["."] and entry.is_file()):
            yield entry


def save_pipeline(nlp: Language, folder: Path) -> None:
    """If the folder has gained other files during training, saves beside it and raises."""
    try:
        with replacing(folder) as draft:
            nlp.to_disk(draft)
            require_replaceable(folder)
    except DsdmError as error:
        names = (folder.resolve().with_name(f"{folder.resolve().name}-{n}") for n in count(2))
        with replacing(spare := next(name for name in names if not name.exists())) as draft:
            nlp.to_disk(draft)
        raise DsdmError(f"{error} It is untouched, and the pipeline is in {spare}.") from None


def require_outside(output: Path, pipeline: str | None) -> None:
    """Refuses an output that is, or lies among, the files that the named pipeline loads."""
    real, own = output.resolve(), [Path(str(BUNDLED_FOLDER))]
    if pipeline and is_saved(pipeline):
        names = [*OWN_FILES["."], "vocab", ENCODER_FOLDER]
        # A damaged config is reported when the pipeline loads.
        with suppress(Exception):
            names += spacy.util.load_config(Path(pipeline, "config.cfg"))["nlp"]["pipeline"]
        own += [Path(pipeline, name) for name in names]
    elif pipeline and spacy.util.is_package(pipeline):
        with suppress(ImportError):
            own.append(spacy.util.get_package_path(pipeline))
    if any(real.is_relative_to(path.resolve()) for path in own):
        raise DsdmError(f"{output}: is part of the pipeline, an input. Write somewhere else.")
