"""`spacy-dsdm explain`"""

from collections.abc import Iterator
from typing import Annotated

import typer
from spacy.tokens import Doc, Span

from ..api.explain import explain as explain_span
from ..choices import require_choice
from ..display.sentences import printable
from ..doc.chunks import chunks_of
from ..doc.frames import Frame, get_frames
from ..doc.span_groups import find_group
from ..errors import DsdmError
from ..io.decoding import TextFile
from ..tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from . import options

LAYERS = (CHUNKS_KEY, SENSES_KEY, ROLES_KEY)


def explain(
    sentence: Annotated[
        str | None, typer.Argument(metavar="[TEXT]", help="A text to annotate.")
    ] = None,
    text: Annotated[str | None, typer.Option(help="The same, as `annotate` takes it.")] = None,
    word: Annotated[str | None, typer.Option(help="Only the spans that have this word.")] = None,
    layer: Annotated[str | None, typer.Option(help=f"Only one of {', '.join(LAYERS)}.")] = None,
    top: Annotated[int, typer.Option(min=0, help="How many features to show; 0 for all.")] = 5,
    pipeline: options.OtherPipeline = None,
) -> None:
    """Show the runner-up to each chunk, sense and role, and the features that decided."""
    if (sentence is None) == (text is None):
        raise DsdmError("Give one text to explain.")
    if layer:
        require_choice("layer", layer, LAYERS)
    nlp = options.load_pipeline(pipeline, None)
    content = (sentence or text or "").encode("utf-8", "surrogateescape")
    doc = nlp(TextFile.decode("text", content).text)
    chosen = [
        (heading, span, frame)
        for name, heading, span, frame in _decisions(doc)
        if layer in (None, name) and (word is None or word.lower() in [t.lower_ for t in span])
    ]
    if not chosen:
        raise DsdmError(
            f"Nothing to explain: no such span{f' has the word {word!r}' if word else ''}."
        )
    for heading, span, frame in chosen:
        lines = f"{heading} {explain_span(nlp, span, frame=frame).summary(top)}".split("\n")
        print(*map(printable, lines), "", sep="\n")


def _decisions(doc: Doc) -> Iterator[tuple[str, str, Span, Frame | None]]:
    yield from ((CHUNKS_KEY, "Chunk", span, None) for span in chunks_of(doc) or ())
    yield from ((SENSES_KEY, "Sense of", span, None) for span in find_group(doc, SENSES_KEY) or ())
    for frame in get_frames(doc):
        yield ROLES_KEY, "Roleset of", frame.predicate, frame
        yield from ((ROLES_KEY, f"Role in {frame.roleset} of", span, frame) for span in frame)
