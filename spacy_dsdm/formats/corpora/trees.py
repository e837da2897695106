"""Bracketed trees, as in the Penn Treebank."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from ...io.decoding import TextFile
from ...tasks.chunks.iob import SPAN_LABEL
from .common.reader import Options, Preview
from .sentence import Sentence
from .tree_builder import TreeBuilder

TREE_START = re.compile(r"\(\s*(?:[^\s()]+\s*)?\(|\([^\s()]*$")
# A whole leaf, an opening bracket with its label, a closing bracket, or a stray word.
PIECE = re.compile(
    r"\(\s*(?P<tag>[^\s()]+)\s+(?P<word>[^\s()]+)\s*\)|\(\s*(?P<label>[^\s()]*)|(?P<close>\))"
    r"|[^()\s][^()\n]*",
    re.ASCII,
)
COMMENT = re.compile(r"^(#|\*x\*).*", re.MULTILINE)
ROOT_LABELS = ("", "ROOT", "TOP")


def recognises(preview: Preview) -> bool:
    """A column file may begin with a bracket too, but its lines end with a label or a tag."""
    tree = list(dropwhile(lambda line: not line.startswith("("), preview.top))
    if not tree or not TREE_START.match(tree[0]) or SPAN_LABEL.fullmatch(tree[0].split()[-1]):
        return False
    return 2 * sum(line.startswith(("(", ")")) for line in tree) > len(tree)


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    first_line = next((number for number, line in file.lines() if line.startswith("(")), 1)
    *titles, text = COMMENT.sub("", file.text).split("\n", first_line - 1)
    for number, title in enumerate(titles, 1):
        if title.strip():
            file.warn_of_title(number, title)
    builder = TreeBuilder(file)
    line, tree_line, position = first_line, first_line, 0
    for piece in PIECE.finditer(text):
        line += text.count("\n", position, piece.start())
        position = piece.start()
        if piece["word"] and builder.depth:
            builder.add_word(piece["word"], piece["tag"])
        elif piece["label"] is not None:
            if builder.depth == 0:
                tree_line = line
            elif piece["label"] in ROOT_LABELS and line > tree_line and text[position - 1] == "\n":
                # The next tree has begun, so this one is where the bracket is missing.
                builder.finish(tree_line)
            builder.open(line, piece["label"])
        elif piece["close"]:
            builder.close(line)
            if builder.depth == 0:
                sentence, builder = builder.finish(tree_line), TreeBuilder(file)
                if sentence.words:
                    yield sentence
        else:
            place = "is not a (TAG word) pair" if builder.depth else "stands outside any tree"
            raise file.error(line, f"{piece[0].strip()[:60]!r} {place}")
    builder.finish(tree_line)
