"""Plain Python versions of the kernel's loops, written for clarity."""

import itertools
import math
import re
import unicodedata
from collections import Counter

MASK = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15
BEFORE_START, AFTER_END = 0xA0761D6478BD642F, 0xE7037ED1A0B428DB


def mix(value):
    value &= MASK
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 & MASK
    value = (value ^ value >> 27) * 0x94D049BB133111EB & MASK
    return value ^ value >> 31


def hash_row(values):
    key = 0
    for value in values:
        key = mix(key + value + GOLDEN)
    return key


def hash_text(text):
    state = 0
    for character in re.sub("[0-9]", "0", text):
        state = (state + ord(character) + 1) * 0x100000001B3 & MASK
    return mix(state)


def spelling_columns(text):
    """For words without typographic punctuation."""
    word = unicodedata.normalize("NFKC", text)
    lower = word.lower()
    kinds = (
        "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word
    )
    columns = {
        "word": lower,
        "shape": "".join(kind for kind, _ in itertools.groupby(kinds)),
        "tail": lower[:-1].rpartition("-")[2] + lower[-1],
        **{f"suffix{n}": lower[::-1][:n] for n in range(1, 6)},
        **{f"prefix{n}": lower[:n] for n in range(1, 5)},
    }
    return {name: hash_text(value) for name, value in columns.items()}


def sentence_starts(words):
    """For words between single spaces, without quotes or abbreviations."""
    starts, sentence = [], []
    for word in words:
        marks = list(itertools.takewhile(lambda w: w in (".", "?", ")"), reversed(sentence)))
        numbered = sentence[1:2] == ["."] and sentence[0].isdigit()
        stops = [
            i
            for i in range(len(sentence) - len(marks), len(sentence))
            if sentence[i] != ")" and not (numbered and i == 1)
        ]
        is_start = bool(stops) and word not in (".", "?", ")", ",")
        if is_start and word[0].islower():
            is_start = (
                sentence[-1] == "."
                or (sentence[-1] == "?" and sentence[-2:-1] == ["hunt"])
                or not next((w for w in sentence if w.isalpha()), "")[:1].isupper()
            )
        if is_start and word[0].isdigit() and sentence[-1] == ".":
            before = sentence[-2] if len(sentence) > 1 else ""
            is_start = not (before[:1].isupper() and len(before) <= 3)
        starts.append(is_start or not starts)
        sentence = [word] if is_start else [*sentence, word]
    return starts


def feature_keys(seeds, templates, columns, bounds):
    def value(item, begin, end, column):
        if item < begin:
            return BEFORE_START
        return AFTER_END if item >= end else mix(columns[item][column] + GOLDEN)

    keys = [[] for _ in templates]
    for begin, end in itertools.pairwise(bounds):
        for item in range(begin, end):
            for row, key, template in zip(keys, seeds, templates, strict=True):
                for column, offset in template:
                    key = (key * 33 + value(item + offset, begin, end, column)) & MASK
                row.append(key)
    return keys


def sum_rows(table, keys, n_classes):
    rows = [table[key] for key in keys if key in table]
    return [sum(row[i] for row in rows) for i in range(n_classes)]


def class_names(n_types):
    return ["O"] + [f"{part}-{kind}" for part in "BIES" for kind in range(n_types)]


def well_formed_labellings(length, n_types):
    names = class_names(n_types)
    pattern = re.compile(r"(O |S-\d |B-(\d) (I-\2 )*E-\2 )*")
    for labelling in itertools.product(range(len(names)), repeat=length):
        if pattern.fullmatch("".join(f"{names[i]} " for i in labelling)):
            yield labelling


def total(scores, labelling):
    return sum(row[i] for row, i in zip(scores, labelling, strict=True))


def softmax(scores):
    weights = [math.exp(score - max(scores)) for score in scores]
    return [weight / sum(weights) for weight in weights]


def span_posteriors(scores):
    labellings = list(well_formed_labellings(len(scores), len(scores[0]) // 4))
    posteriors = [[0.0] * len(row) for row in scores]
    probabilities = softmax([total(scores, labelling) for labelling in labellings])
    for labelling, probability in zip(labellings, probabilities, strict=True):
        for row, i in zip(posteriors, labelling, strict=True):
            row[i] += probability
    return posteriors


class AdaGradLearner:
    def __init__(self, n_classes, spans, learn_rate, damping, margin, seed):
        self.n_classes, self.spans, self.margin = n_classes, spans, margin
        self.learn_rate, self.damping, self.state = learn_rate, damping, seed
        self.weights, self.squares = {}, {}

    def keeps(self, dropout):
        self.state += GOLDEN
        return mix(self.state) >> 32 >= dropout * 2**32

    def update(self, items, gold, dropout):
        """One step on one sequence. Each item is a list of keys."""
        items = [[key for key in keys if self.keeps(dropout)] for keys in items]
        scores = [
            [
                score / (1 - dropout) - self.margin * (i == right)
                for i, score in enumerate(sum_rows(self.weights, keys, self.n_classes))
            ]
            for keys, right in zip(items, gold, strict=True)
        ]
        posteriors = span_posteriors(scores) if self.spans else map(softmax, scores)
        loss = 0
        for keys, right, posterior in zip(items, gold, posteriors, strict=True):
            if right == -1 or (right < 0 and self.spans):
                continue
            is_right = [
                i == right if right >= 0 else i != -2 - right for i in range(self.n_classes)
            ]
            likelihood = max(sum(itertools.compress(posterior, is_right)), 1e-30)
            loss -= math.log(likelihood)
            for key, (i, probability) in itertools.product(keys, enumerate(posterior)):
                gradient = probability - is_right[i] * (
                    1 if right >= 0 else probability / likelihood
                )
                if abs(gradient) > 0.01:
                    squares = self.squares.setdefault(key, [0] * self.n_classes)
                    squares[i] += gradient**2
                    step = self.learn_rate * gradient / math.sqrt(squares[i] + self.damping)
                    self.weights.setdefault(key, [0] * self.n_classes)[i] -= step
        return loss


def path_total(scores, transitions, path):
    """`transitions[item][h][b][c]`, where the number of classes stands for either edge."""
    edge = len(scores[0])
    padded = [edge, edge, *path, edge]
    result = total(scores, path)
    for i, (h, b, c) in enumerate(zip(padded, padded[1:], padded[2:], strict=False)):
        step = transitions[min(i, len(transitions) - 1)]
        result += step[h if len(step) > 1 else 0][b][c]
    return result


def path_probabilities(scores, transitions):
    paths = list(itertools.product(range(len(scores[0])), repeat=len(scores)))
    totals = [path_total(scores, transitions, path) for path in paths]
    return dict(zip(paths, softmax(totals), strict=True))


def marginals(probabilities, n_classes):
    """Each class's probability at each item, from each whole path's."""
    length = len(next(iter(probabilities)))
    return [
        [sum(p for path, p in probabilities.items() if path[i] == c) for c in range(n_classes)]
        for i in range(length)
    ]


def averaged_perceptron(sequences, transitions):
    """The mean, over all steps, of the weights after each. A sequence is (items, gold)."""
    n_classes = len(transitions) - 1
    weights, pairs = Counter(), [list(row) for row in transitions]
    weight_sums, pair_sums = Counter(), Counter()
    for items, gold in sequences:
        scores = [[sum(weights[k, c] for k in keys) for c in range(n_classes)] for keys in items]
        paths = path_probabilities(scores, [[pairs]])
        for path, step in ((max(paths, key=paths.get), -1), (gold, 1)):
            for keys, c in zip(items, path, strict=True):
                for key in keys:
                    weights[key, c] += step
            for b, c in itertools.pairwise([n_classes, *path, n_classes]):
                pairs[b][c] += step
        weight_sums.update(weights)
        pair_sums.update({(b, c): w for b, row in enumerate(pairs) for c, w in enumerate(row)})
    return [
        {key: w / len(sequences) for key, w in sums.items()} for sums in (weight_sums, pair_sums)
    ]
