"""Builds trees from opening brackets, words and closing brackets, for both tree formats."""

import re

from ...io.decoding import TextFile
from ...tasks.chunks.phrase_trees import Tree
from .sentence import Sentence

MAX_TREE_DEPTH = 2000
EMPTY_ELEMENT = "-NONE-"
ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
BRACKET = re.compile("|".join(ESCAPES))
FUNCTION_TAGS = re.compile(r"(?<=.)[-=|].*")


class TreeBuilder:
    """Collects one sentence. Empty elements go, with the phrases that held nothing else."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._words: list[str] = []
        self._tags: list[str] = []
        self._open = [Tree("", 0, 0)]

    @property
    def depth(self) -> int:
        return len(self._open) - 1

    def open(self, line: int, label: str) -> None:
        if self.depth >= MAX_TREE_DEPTH:
            raise self._file.error(line, f"a tree is deeper than the limit of {MAX_TREE_DEPTH:,}")
        if not label.isalpha():
            label = FUNCTION_TAGS.sub("", label)
        self._open.append(Tree(label, len(self._words), len(self._words)))

    def add_word(self, word: str, tag: str) -> None:
        if tag != EMPTY_ELEMENT:
            self._open[-1].children.append(Tree(tag, len(self._words), len(self._words) + 1))
            if "-" in word:
                word = BRACKET.sub(lambda match: ESCAPES[match[0]], word)
            self._words.append(word.replace("\\/", "/").replace("\\*", "*"))
            self._tags.append(tag)

    def close(self, line: int) -> None:
        if self.depth == 0:
            raise self._file.error(line, "a closing bracket has no opening one")
        phrase = self._open.pop()
        phrase.end = len(self._words)
        if phrase.children:
            self._open[-1].children.append(phrase)

    def finish(self, line: int) -> Sentence:
        if self.depth:
            raise self._file.error(line, f"this tree lacks {self.depth} closing bracket(s)")
        sentence = Sentence(self._words, tags=self._tags)
        top = self._open[0]
        top.end = len(self._words)
        if any(not child.is_leaf for child in top.children):
            sentence.tree = top.children[0] if len(top.children) == 1 else top
        return sentence
