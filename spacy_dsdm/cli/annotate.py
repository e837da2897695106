"""`spacy-dsdm annotate`"""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from ..atomic import replacing
from ..components.pipelines import require_choice
from ..corpora.docbin import write_docbin
from ..corpora.files import File, find_files
from ..corpora.text import TextFile
from ..display.formats import TEXT_FORMATS
from ..errors import DsdmError
from .options import Encoding, Threshold, load_pipeline, require_file_target

FORMATS = (*TEXT_FORMATS, "spacy")
MAX_TEXT_LENGTH = 10_000_000


def annotate(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Text files, folders or archives. Standard input by default, or as -."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="A text to annotate.")] = None,
    pipeline: Annotated[
        str | None, typer.Option(help="A saved or installed pipeline, in place of the bundled one.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(help=f"One of {', '.join(FORMATS)}. By default the output's ending, or text."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file to write, in place of printing.")
    ] = None,
    threshold: Threshold = None,
    encoding: Encoding = None,
) -> None:
    """Annotate texts. Each file is one Doc."""
    ending = output.suffix[1:] if output else ""
    format = format or (ending if ending in FORMATS else "text")
    require_choice("format", format, FORMATS)
    if output:
        require_file_target(output, files or [])
    elif format == "spacy":
        raise DsdmError("The spacy format is binary: name a file with --output.")
    sources = _find_sources(files or [], text is not None, output)
    nlp = load_pipeline(pipeline, threshold)
    if all(nlp.get_pipe_meta(name).factory.startswith("dsdm_") for name in nlp.pipe_names):
        # spaCy's own limit guards the memory that its neural components need.
        nlp.max_length = MAX_TEXT_LENGTH
    texts = _read_texts(text, sources, encoding, nlp.max_length)
    docs = nlp.pipe(texts, as_tuples=True)
    if output and format == "spacy":
        write_docbin((doc for doc, _ in docs), output)
    elif output:
        with replacing(output) as draft, draft.open("w", encoding="utf-8") as stream:
            stream.writelines(TEXT_FORMATS[format](docs))
    else:
        sys.stdout.writelines(TEXT_FORMATS[format](docs))


def _find_sources(paths: list[Path], has_text: bool, output: Path | None) -> list[File]:
    if not paths and not has_text:
        if sys.stdin.isatty():
            raise DsdmError("Nothing to annotate. Give files, --text, or text on standard input.")
        paths = [Path("-")]
    stdin: Any = nullcontext(getattr(sys.stdin, "buffer", None))
    sources: list[File] = []
    for path in paths:
        sources += [File("stdin", lambda: stdin)] if str(path) == "-" else find_files(path)
    # An earlier run may have left its output in the folder.
    return [file for file in sources if not output or Path(file.name).resolve() != output.resolve()]


def _read_texts(
    text: str | None, sources: list[File], encoding: str | None, max_length: int
) -> Iterator[tuple[str, str]]:
    if text is not None:
        # Bytes that the shell could not decode arrive as surrogates.
        content = text.encode("utf-8", "surrogateescape")
        sources = [File.from_bytes("text", content), *sources]
    for file in sources:
        is_argument = text is not None and file is sources[0]
        decoded = TextFile.decode(file.name, file.read(), None if is_argument else encoding).text
        if len(decoded) > max_length:
            raise DsdmError(
                f"{file.name}: {len(decoded):,} characters is over the limit of {max_length:,} "
                "for one text. Split it into several files."
            )
        yield decoded, file.name
