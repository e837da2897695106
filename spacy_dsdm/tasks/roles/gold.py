"""Gold frames, moved onto the words that the role labeller will see."""

import numpy as np
from spacy.tokens import Doc, Token

from ...errors import CorpusError
from ...models.sequences import UNKNOWN, any_class_but
from ..chunks.iob import Chunk
from ..gold import Gold
from .frames import PREDICATE, Proposition
from .model import PREDICATE_KINDS, GoldFrames

# Among a group's `attrs`: the kinds of word that are no predicate unless they have a frame.
COMPLETE = "complete"
# The class of any other word. If the verbs that were tagged as nouns were the only nouns ever
# labelled, every rare noun would be taken for a verb.
NO_VERB = any_class_but(PREDICATE_KINDS.index("verb") + 1)
OPEN = {"verb": UNKNOWN, "noun": NO_VERB, "adjective": NO_VERB}


def kind_of(predicate: Token) -> str:
    """Without a tag, a predicate is taken for a verb."""
    tag = predicate.tag_ or predicate.pos_
    if not tag or tag.startswith(("V", "MD", "AUX")):
        return "verb"
    return "adjective" if tag.startswith(("J", "ADJ")) else "noun"


def read_propositions(doc: Doc, key: str) -> list[Proposition]:
    """Without the auxiliaries."""
    frames: list[tuple[int, int, str, list[Chunk]]] = []
    for span in doc.spans[key]:
        if span.label_ == PREDICATE and len(span):
            frames.append((span.start, span.end, span.kb_id_, []))
        elif frames and span.label and len(span):
            frames[-1][3].append(Chunk(span.start, span.end, span.label_))
        else:
            raise CorpusError(
                f"The span {span.text!r} in doc.spans[{key!r}] belongs to no frame. A frame is a "
                f"span labelled {PREDICATE}, with its roleset as `kb_id`, and then its arguments."
            )
    propositions = (Proposition(*frame[:3], tuple(frame[3])) for frame in frames)
    return [proposition for proposition in propositions if not proposition.is_auxiliary]


def gold_frames(gold: Gold, key: str) -> GoldFrames:
    firsts, lasts = gold.first_words().tolist(), gold.last_words().tolist()
    kinds = np.zeros(len(gold.first), np.int32)
    found: dict[int, Proposition] = {}
    bounds, offset = gold.layers.text_bounds, 0
    for number, doc in enumerate(gold.references):
        own = slice(bounds[number], bounds[number + 1])
        if key not in doc.spans:
            kinds[own] = UNKNOWN
        elif (complete := doc.spans[key].attrs.get(COMPLETE)) is not None:
            unframed = {kind: 0 if kind in complete else OPEN[kind] for kind in PREDICATE_KINDS}
            classes = np.array([unframed[kind_of(token)] for token in doc])
            kinds[own] = classes[(gold.last[own] - offset).clip(0)]
        for start, end, roleset, arguments in (
            read_propositions(doc, key) if key in doc.spans else ()
        ):
            # Of "re", "-" and "open", the last is the verb.
            word = lasts[offset + start]
            if word >= 0:
                kinds[word] = PREDICATE_KINDS.index(kind_of(doc[start])) + 1
                moved = tuple(
                    Chunk(firsts[offset + a], lasts[offset + b - 1] + 1, role)
                    for a, b, role in arguments
                )
                name = roleset or f"{(doc[start].lemma_ or doc[start].text).lower()}.01"
                found[word] = Proposition(word, max(word, lasts[offset + end - 1]) + 1, name, moved)
        offset += len(doc)
    return GoldFrames(kinds, [found[word] for word in sorted(found)])
