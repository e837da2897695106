"""A plain Python arc-eager parser, which the kernel's must agree with. Words count from 1."""

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from hypothesis import strategies as st
from reference import GOLDEN, MASK, mix

from spacy_dsdm.kernels.parsing.state_features import WORD_COLUMNS
from spacy_dsdm.models.templates import hash_name

SHIFT, REDUCE, LEFT, RIGHT, ROOT = 0, 1, 2, 3, 64


@st.composite
def trees(draw, max_words=9, min_words=1):
    """Heads counted from 0, with crossing arcs. The root is its own head."""
    order = draw(st.permutations(range(draw(st.integers(min_words, max_words)))))
    heads = [order[0]] * len(order)
    for i, word in enumerate(order[1:]):
        heads[word] = order[draw(st.integers(0, i))]
    return heads


def ancestors(heads, word):
    """The word and those above it, as far as a root or a repeat."""
    path = [word]
    while heads[path[-1]] not in path:
        path.append(heads[path[-1]])
    return path


def is_tree(heads):
    roots = {ancestors(heads, word)[-1] for word in range(len(heads))}
    return len(roots) == 1 and all(heads[root] == root for root in roots)


def is_projective(heads):
    return all(
        head in ancestors(heads, between)
        for word, head in enumerate(heads)
        for between in range(min(word, head) + 1, max(word, head))
    )


@dataclass(frozen=True)
class State:
    words: tuple
    stack: tuple = ()
    front: int = 1
    arcs: dict = field(default_factory=dict)
    """A word's head, which is 0 for the root, and its action."""

    def is_legal(self, action):
        is_last, headless = self.front == len(self.words), set(self.stack) - set(self.arcs)
        if self.front > len(self.words):
            return action == REDUCE
        if action == SHIFT:
            return not (is_last and self.stack)
        if action >= LEFT and action % 2:
            return bool(self.stack) and not (is_last and len(headless) > 1)
        return bool(self.stack) and (self.stack[-1] in headless) == (action != REDUCE)

    def after(self, action, rules=()):
        pushed = replace(self, stack=(*self.stack, self.front), front=self.front + 1)
        popped = replace(self, stack=self.stack[:-1])
        if action == SHIFT or (action == REDUCE and self.stack[-1] in self.arcs):
            return pushed if action == SHIFT else popped
        if action == REDUCE:
            state, word, arc = popped, self.stack[-1], (0, ROOT)
        elif action % 2:
            state, word, arc = pushed, self.front, (self.stack[-1], action)
        else:
            state, word, arc = popped, self.stack[-1], (self.front, action)
        state = replace(state, arcs=state.arcs | {word: arc})
        for rule in rules:
            state = state.rewritten(rule, word)
        return state

    def head(self, word):
        return self.arcs.get(word, (0, 0))[0]

    def action(self, word):
        return self.arcs.get(word, (0, 0))[1]

    def children(self, word, side):
        """From the outside inwards."""
        own = [child for child in self.arcs if word and self.head(child) == word]
        return sorted((c for c in own if (c - word) * side > 0), reverse=side > 0)

    def edge(self, word):
        return self.edge(left[0]) if (left := self.children(word, -1)) else word

    def rewritten(self, rule, attached):
        vertices, moved, new_head = rule
        read = range(1, min(self.front, len(self.words)) + 1)
        matches = [
            (chosen.index(attached), chosen)
            for chosen in itertools.combinations(read, len(vertices))
            if attached in chosen
            and chosen[moved] in self.arcs
            and all(
                (head < 0 or self.head(w) == chosen[head])
                and word in (0, self.words[w - 1][0])
                and tag in (0, self.words[w - 1][1])
                and action in (0, self.action(w))
                for w, (head, word, tag, action) in zip(chosen, vertices, strict=True)
            )
        ]
        if not matches:
            return self
        word, head = (min(matches)[1][vertex] for vertex in (moved, new_head))
        changes, above = {word: head}, head
        while above not in (0, word):
            above = self.head(above)
        if above:
            changes[head] = self.head(word)
        arcs = {w: (h, ROOT if h == 0 else LEFT if w < h else RIGHT) for w, h in changes.items()}
        return replace(self, arcs=self.arcs | arcs)

    def places(self):
        def word(number):
            return number if 0 < number <= len(self.words) else 0

        s0, s1, s2 = (*self.stack[::-1], 0, 0, 0)[:3]
        n0 = word(self.front)
        places = {
            "s0": s0,
            "s1": s1,
            "s2": s2,
            "s0h": self.head(s0),
            "s0h2": self.head(self.head(s0)),
        }
        places |= {f"n{i}": word(self.front + i) for i in range(4)}
        places |= {"n0p": word(self.front - 1), "n0p2": word(self.front - 2)}
        places |= {"s0p": word(s0 - 1), "s0f": s0 and word(s0 + 1)}
        for name, head, side in (("s0l", s0, -1), ("s0r", s0, 1), ("n0l", n0, -1), ("n0r", n0, 1)):
            places[name], places[f"{name}2"] = [*self.children(head, side), 0, 0][:2]
        return places | {
            "s0e": self.edge(s0),
            "n0e": self.edge(n0),
            "n0ep": word(self.edge(n0) - 1),
        }

    def atom(self, word, column):
        if word == 0 or (column not in WORD_COLUMNS and word > self.front):
            return GOLDEN
        size = abs(self.front - word)
        size = size if size < 6 else 6 if size < 10 else 7 if size < 20 else 8
        values = dict(zip(WORD_COLUMNS, self.words[word - 1], strict=True))
        values |= {"label": self.action(word), "distance": 2 * size + (self.front > word)}
        for name, side in (("left", -1), ("right", 1)):
            children = self.children(word, side)
            values[f"n_{name}"] = len(children)
            values[f"{name}_labels"] = sum({1 << self.action(c) // 2 % 16 for c in children})
        return mix(values[column] + GOLDEN)

    def keys(self, templates):
        places = self.places()
        return [
            hash_name(template)
            + sum(
                factor * self.atom(places[place], column)
                for factor, (place, column) in zip(
                    (1, 3, 15, 135), (atom.split(".") for atom in template.split()), strict=False
                )
            )
            & MASK
            for template in templates
        ]


def extend(
    beam, weights, templates, n_actions, width, rules=(), bonus=lambda actions: 0, beam_threshold=0
):
    """A hypothesis is a score, its actions and its state. `weights` maps keys to rows."""
    options = []
    for score, actions, state in beam:
        rows = [weights[key] for key in state.keys(templates) if key in weights]
        for action in filter(state.is_legal, range(n_actions)):
            longer = (*actions, action)
            options.append(
                (score + sum(row[action] for row in rows) + bonus(longer), longer, state)
            )
    best = sorted(options, key=lambda option: -option[0])[:width]
    best = [
        option for option in best if not beam_threshold or option[0] > best[0][0] - beam_threshold
    ]
    return [(score, actions, state.after(actions[-1], rules)) for score, actions, state in best]


def parse(words, weights, templates, n_actions, width, rules=(), beam_threshold=0):
    beam = [(0, (), State(tuple(words)))]
    for _ in range(2 * len(words)):
        beam = extend(
            beam, weights, templates, n_actions, width, rules, beam_threshold=beam_threshold
        )
    arcs = [beam[0][2].arcs[word] for word in range(1, len(words) + 1)]
    return [head - 1 if head else i for i, (head, _) in enumerate(arcs)], [arc[1] for arc in arcs]


def oracle(words, heads, actions):
    state, gold = State(tuple(words)), []
    for _ in range(2 * len(words)):
        top, front = (state.stack or (0,))[-1] - 1, state.front - 1
        if front == len(words):
            gold.append(REDUCE)
        elif top >= 0 and front == heads[top]:
            gold.append(actions[top])
        elif top == heads[front]:
            gold.append(actions[front])
        else:
            is_linked = any(heads[w - 1] == front or heads[front] == w - 1 for w in state.stack)
            gold.append(REDUCE if is_linked else SHIFT)
        state = state.after(gold[-1])
    return tuple(gold)


def learn(sentences, templates, n_actions, width, early, margin, beam_threshold=0):
    """The weights, averaged over the sentences."""
    weights, totals = defaultdict(Counter), defaultdict(Counter)

    def walk(state, actions):
        for action in actions:
            yield state, action
            state = state.after(action)

    def violation(state, gold):
        def bonus(actions):
            return margin * (
                actions[:-1] == gold[: len(actions) - 1] and actions != gold[: len(actions)]
            )

        beam, gold_score, worst = [(0, (), state)], 0, (0, ())
        for step, (right, action) in enumerate(walk(state, gold), 1):
            gold_score += sum(weights[k][action] for k in right.keys(templates) if k in weights)
            beam = extend(
                beam,
                weights,
                templates,
                n_actions,
                width,
                bonus=bonus,
                beam_threshold=beam_threshold,
            )
            if early and gold[:step] not in [actions for _, actions, _ in beam]:
                return beam[0][1]
            if beam[0][1] != gold[:step] and beam[0][0] - gold_score >= worst[0]:
                worst = beam[0][0] - gold_score, beam[0][1]
        return () if beam[0][1] == gold else beam[0][1] if early else worst[1]

    for words, heads, actions in sentences:
        state, gold = State(tuple(words)), oracle(words, heads, actions)
        while gold and (guess := violation(state, gold)):
            for sequence, amount in ((gold[: len(guess)], 1), (guess, -1)):
                for seen, action in walk(state, sequence):
                    for key in seen.keys(templates):
                        weights[key][action] += amount
            for action in gold[: len(guess)]:
                state = state.after(action)
            gold = gold[len(guess) :] if early else ()
        for key, row in weights.items():
            totals[key].update(row)
    return {key: [row[a] / len(sentences) for a in range(n_actions)] for key, row in totals.items()}
