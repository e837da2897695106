"""`spacy-dsdm mine-rules`"""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from ..api.mine_rules import MAX_RULES, MIN_SUPPORT
from ..api.mine_rules import mine_rules as mine
from ..display.sentences import printable
from ..formats.corpora.formats import read_corpus
from ..tasks.parsing.mining import MinedRule
from . import options
from .gold import describe_corpus
from .saving import require_outside, require_replaceable, save_pipeline


def mine_rules(
    pipeline: options.Pipeline,
    corpus: options.Corpus,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Save the pipeline here, with its new rules."),
    ] = None,
    min_support: Annotated[
        int, typer.Option(min=1, help="The fewest sentences that a rule must correct.")
    ] = MIN_SUPPORT,
    max_rules: Annotated[int, typer.Option(min=1, help="Stop after this many.")] = MAX_RULES,
    whole_beam: Annotated[
        bool, typer.Option("--whole-beam", help="Mine every parse in the beam, not the best alone.")
    ] = False,
    beam_width: options.BeamWidth = None,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
) -> None:
    """Mine rules that repair a parser's mistakes, on a treebank that it was not trained on."""
    if output:
        require_replaceable(output)
        require_outside(output, pipeline)
    nlp = options.load_pipeline(pipeline, None, beam_width)
    docs = read_corpus(corpus, nlp.vocab, format=format, encoding=encoding)
    numbers, unit = count(1), "parses" if whole_beam else "sentences"

    def show(rule: MinedRule) -> None:
        lines = [
            f"Rule {next(numbers)}. {rule.description}",
            f"  Support {rule.support} of {rule.matches} {unit}, gain {rule.gain}; "
            f"{rule.heads_gained} more heads right",
            *(f"    {example}" for example in rule.examples),
        ]
        print(*map(printable, lines), "", sep="\n", flush=True)

    rules = mine(
        nlp,
        docs,
        min_support=min_support,
        max_rules=max_rules,
        whole_beam=whole_beam,
        progress=show,
    )
    suspects = [f"  Rule {n}: {text}" for n, rule in enumerate(rules, 1) for text in rule.suspects]
    if suspects:
        print("Likely annotation errors, where a reliable rule disagrees with the gold tree:")
        print(*map(printable, suspects), "", sep="\n")
    gained = sum(rule.heads_gained for rule in rules)
    size = describe_corpus(docs)
    print(f"{len(rules)} rules give {gained:,} more words the right head, in {size}.")
    if output:
        save_pipeline(nlp, output)
        options.report(
            f"Saved the pipeline to {output}. Edit its parser's rules.txt to change them."
        )
