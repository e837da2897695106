"""A batch's frames, each with its arguments' words and scores."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..layers import ROLES_KEY, Layers
from ..parse_view import Parse
from ..roles.frames import PREDICATE
from ..roles.inventory import LIGHT_VERB


class Argument(NamedTuple):
    first: int
    last: int
    role: str
    score: float


@dataclass(slots=True, eq=False)
class ScoredFrame:
    word: int
    last: int
    roleset: str
    score: float
    arguments: list[Argument] = field(default_factory=list)
    light_verb: int | None = None


def read_frames(layers: Layers) -> list[ScoredFrame]:
    frames: list[ScoredFrame] = []
    for first, last, label, roleset, *_, score in layers.span_rows(ROLES_KEY):
        if label == PREDICATE:
            frames.append(ScoredFrame(first, last, roleset, score))
        elif frames:
            frames[-1].arguments.append(Argument(first, last, label, score))
    return frames


def join_light_verbs(parse: Parse, frames: list[ScoredFrame]) -> list[ScoredFrame]:
    """ "Made a decision" is one event, the noun's. It takes what only the verb's frame has."""
    by_word = {frame.word: frame for frame in frames}
    for noun in frames:
        word = noun.word
        verb = by_word.get(parse.heads[word])
        if (
            verb is None
            or parse.tags[word][:2] != "NN"
            or parse.relations[word] not in ("obj", "nsubj:pass")
        ):
            continue
        if verb.roleset.endswith(LIGHT_VERB) or any(
            one.role == "ARGM-LVB" and one.first == verb.word for one in noun.arguments
        ):
            noun.light_verb, roles = verb.word, {one.role for one in noun.arguments}
            own = [one for one in noun.arguments if one.role != "ARGM-LVB"]
            lent = [
                one
                for one in verb.arguments
                if (one.role == "ARG0" or one.role[:4] == "ARGM") and one.role not in roles
            ]
            subject = parse.child(verb.word, "nsubj")
            if (
                subject is not None
                and "ARG0" not in roles
                and not any(one.first <= subject <= one.last for one in own + lent)
            ):
                lent.append(Argument(parse.left(subject), parse.right(subject), "ARG0", verb.score))
            noun.arguments = sorted(
                own + [one for one in lent if not one.first <= word <= one.last]
            )
            del by_word[verb.word]
    return list(by_word.values())


def find_parents(frames: list[ScoredFrame]) -> dict[int, ScoredFrame]:
    """By predicate: the frame whose smallest argument holds it."""
    words, parents = {frame.word for frame in frames}, {}
    arguments = sorted(
        ((one, frame) for frame in frames for one in frame.arguments),
        key=lambda pair: pair[0].first - pair[0].last,
    )
    for argument, frame in arguments:
        for word in words.intersection(range(argument.first, argument.last + 1)):
            parents[word] = frame
    # Two frames may each have the other in an argument, as a noun and its relative clause do.
    for frame in frames:
        above: ScoredFrame | None = frame
        for _ in range(8):
            above = above and parents.get(above.word)
            if above is frame:
                del parents[frame.word]
                break
    return parents
