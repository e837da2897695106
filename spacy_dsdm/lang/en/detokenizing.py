"""Words as the encoder saw text in its own training: plain quotation marks, and usual spacing.

A corpus of bare words has no spacing, so this puts back what the words alone imply.
"""

import re
from collections.abc import Sequence

# What a word's first characters do not tell, the rest will not either.
LONGEST_WORD = 48
TREEBANK_SPELLINGS = {
    "-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}",
    "``": '"', "''": '"', "`": "'",
}  # fmt: skip
PLAIN = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "_": " "})
JOINS_PREVIOUS = re.compile(r"[.,;:!?)\]}%']+|n't|'(s|m|d|re|ve|ll)", re.IGNORECASE)
JOINS_NEXT = frozenset("([{$£€")


def spell(words: Sequence[str], spaces: Sequence[bool]) -> list[str]:
    """Each word of a sentence, after a space unless it touches the word before."""
    has_spacing = not all(spaces[:-1])
    spelled = []
    joins_next, in_quotation = True, False
    for word, has_space in zip(words, spaces, strict=True):
        text = TREEBANK_SPELLINGS.get(word) or word[:LONGEST_WORD].translate(PLAIN).strip() or "_"
        joins, joins_next = joins_next, not has_space or text in JOINS_NEXT
        if has_spacing:
            joins |= text.lower() in ("n't", "'s", ",", ".")
        elif text == '"':
            in_quotation = word in ("``", "“") or (word not in ("''", "”") and not in_quotation)
            joins, joins_next = joins or not in_quotation, in_quotation
        elif text == "-":
            joins = joins_next = True
        else:
            joins |= JOINS_PREVIOUS.fullmatch(text) is not None
        spelled.append(text if joins else f" {text}")
    return spelled
