"""`spacy-dsdm ask`"""

from collections.abc import Iterator
from typing import Annotated

import typer

from ..display.sentences import printable
from ..formats.writers.objects import dumps
from ..knowledge.answers import Answer, Citation
from ..knowledge.base import KnowledgeBase
from . import options


def ask(
    knowledge_base: options.KnowledgeFile,
    question: Annotated[str, typer.Argument(metavar="QUESTION", help='"Who bought Brastow?"')],
    status: options.Statuses = None,
    top: Annotated[int, typer.Option(min=0, help="The most answers; 0 for all.")] = 20,
    evidence: Annotated[
        int, typer.Option(min=0, help="The most sentences for each answer; 0 for all.")
    ] = 3,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    pipeline: options.OtherPipeline = None,
) -> None:
    """Answer a question in English from a knowledge base, with the evidence."""
    nlp = options.load_pipeline(pipeline, full=True) if pipeline else None
    with KnowledgeBase(knowledge_base, nlp=nlp, create=False) as base:
        answers = base.ask(question, status=options.split_all(status))
        others = [] if answers or status else base.ask(question, status="any")
    shown = answers[: top or None]
    if as_json:
        found = [one.to_dict() for one in shown]
        found = [one | {"evidence": one["evidence"][: evidence or None]} for one in found]
        print(dumps({"question": question, "reading": answers.reading, "answers": found}))
        return
    lines = [f"Read as: {answers.reading}"]
    for answer in shown:
        lines += _lines(answer, evidence or len(answer.evidence))
    if len(answers) > len(shown):
        lines += ["", f"And {len(answers) - len(shown):,} more: give --top 0."]
    if not answers:
        lines.append(
            "No answer." + " Events of another status match: give --status any." * bool(others)
        )
    print("\n".join(map(printable, lines)))


def _lines(answer: Answer, most: int) -> Iterator[str]:
    yield from ("", f"{answer.text}  ({answer.score:.2f})")
    for one in answer.evidence[:most]:
        yield from (f"  {one.marked}", f"    {', '.join(_notes(one))}")
    if len(answer.evidence) > most:
        yield f"  and {len(answer.evidence) - most:,} more"


def _notes(one: Citation) -> Iterator[str]:
    notes = (
        one.id, one.page and f"page {one.page}", one.text_date and f"written {one.text_date}",
        one.status, one.source and f"according to {one.source}", one.date and f"dated {one.date}",
    )  # fmt: skip
    return (str(note) for note in notes if note)
