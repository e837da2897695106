"""Mining rules for a pipeline's parser."""

import warnings
from collections.abc import Callable, Iterable
from itertools import islice

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..components.parser import DsdmParser
from ..errors import CorpusWarning, DsdmError
from ..tasks.parsing.mining import MinedRule, Miner
from ..tasks.parsing.task import gold_trees
from ..training.trainer import Trainer
from .evaluate import starting_doc

MIN_SUPPORT = 6
MAX_RULES = 50
# A parser scores this only on the text that it was trained on.
SUSPICIOUS_ATTACHMENT = 0.95


def mine_rules(
    nlp: Language,
    docs: Iterable[Doc],
    *,
    min_support: int = MIN_SUPPORT,
    max_rules: int = MAX_RULES,
    whole_beam: bool = False,
    progress: Callable[[MinedRule], None] | None = None,
) -> list[MinedRule]:
    """Add rules to the pipeline's parser, from its mistakes on gold Docs that it has not seen.

    min_support: the fewest sentences that a rule must correct.
    whole_beam: mine every parse that ends in the beam, and not the best alone.
    progress: called with each rule as it is found.
    """
    pipes = [pipe for _, pipe in nlp.pipeline]
    parser = next((pipe for pipe in pipes if isinstance(pipe, DsdmParser)), None)
    if parser is None:
        raise DsdmError("The pipeline has no dsdm_parser to mine rules for.")
    if min(min_support, max_rules) < 1:
        raise DsdmError("The minimum support and the number of rules must be at least 1.")
    references = [doc for doc in docs if len(doc)]
    inputs = [starting_doc(nlp, doc, "words") for doc in references]
    inputs = list(nlp.pipe(inputs, disable=nlp.pipe_names[pipes.index(parser) :]))
    weights = parser.weights_for(inputs)
    gold = Trainer(parser.task, weights).read(map(Example, inputs, references))
    gold.supply(parser.task.needs(weights))
    miner = Miner(weights, parser.beam_width, *gold_trees(gold)[:2], gold.layers.string, whole_beam)
    if miner.attachment > SUSPICIOUS_ATTACHMENT:
        warnings.warn(
            f"The parser already attaches {miner.attachment:.1%} of these words rightly. Rules "
            "help only if they are mined on text that it was not trained on.",
            CorpusWarning,
            stacklevel=2,
        )
    mined = []
    for rule in islice(miner.mine(min_support), max_rules):
        mined.append(rule)
        if progress:
            progress(rule)
    parser.use_rules(miner.parser.rules, "The mined rules")
    return mined
