"""Puts phrases together as a sentence with its tree, chunks and frames."""

from dataclasses import dataclass, field
from typing import NamedTuple

from scripts.weights.rewriting.clauses import Phrase, Word
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk
from spacy_dsdm.tasks.roles.frames import Proposition


class Placed(NamedTuple):
    start: int
    end: int
    root: int
    role: str = ""


@dataclass
class Draft:
    words: list[Word] = field(default_factory=list)
    chunks: list[Chunk] = field(default_factory=list)
    frames: list[Proposition] = field(default_factory=list)

    def add(self, phrase: Phrase) -> Placed:
        start = len(self.words)
        self.words += phrase.words
        self.chunks += [Chunk(start + a, start + b, label) for a, b, label in phrase.chunks]
        return Placed(start, len(self.words), start + phrase.root, phrase.role)

    def word(self, word: Word, chunk: str = "", role: str = "") -> Placed:
        chunks = (Chunk(0, 1, chunk),) if chunk else ()
        return self.add(Phrase((word._replace(head=0),), chunks, role))

    def attach(self, child: Placed, head: Placed, dep: str) -> Placed:
        self.words[child.root] = self.words[child.root]._replace(
            dep=dep, head=head.root - child.root
        )
        return child

    def capitalise(self, i: int) -> None:
        text = self.words[i].text
        self.words[i] = self.words[i]._replace(text=text[0].upper() + text[1:])

    def frame(self, verb: Placed, roleset: str, *arguments: Placed) -> None:
        own = sorted(Chunk(one.start, one.end, one.role) for one in arguments if one.role)
        self.frames.append(Proposition(verb.start, verb.end, roleset, tuple(own)))

    def finish(self, root: Placed, stop: str) -> Sentence:
        if stop:
            self.attach(self.word(Word(stop, ".", "PUNCT", stop)), root, "punct")
        self.attach(root, root, "ROOT")
        self.capitalise(0)
        texts, tags, pos, lemmas, deps, heads = map(list, zip(*self.words, strict=True))
        return Sentence(
            texts,
            spaces=[following not in (",", ".", "?", "!", "'d") for following in (*texts[1:], "")],
            tags=tags,
            pos=pos,
            lemmas=lemmas,
            heads=[i + head for i, head in enumerate(heads)],
            deps=deps,
            chunks=self.chunks,
            propositions=sorted(self.frames),
        )
