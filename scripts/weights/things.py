"""Lists the usual nouns for things and places, which a letter can name, as in "lot C"."""

from pathlib import Path

import typer

from scripts.corpora.wordnet_files import read_wordnet
from spacy_dsdm.tasks.senses.keys import NOUN, SUPERSENSES

KINDS = ("artifact", "location", "object", "quantity", "substance", "shape", "relation")
LEAST_USES = 2


def main(corpora: Path, output: Path) -> None:
    wordnet = read_wordnet(corpora / "wordnet-3.0")
    things = []
    for (lemma, part), senses in wordnet.senses.items():
        if part == NOUN and lemma.isalpha() and len(lemma) > 2:
            uses = sum(sense.count for sense in senses)
            others = sum(
                sense.count
                for other in {0, 1, 2, 3} - {NOUN}
                for sense in wordnet.senses.get((lemma, other), ())
            )
            kinds = [SUPERSENSES[wordnet.synsets[one.synset].supersense][5:] for one in senses]
            if (
                uses >= max(LEAST_USES, 2 * others)
                and kinds[0] in KINDS
                and "person" not in kinds[:3]
            ):
                things.append(lemma)
    (output / "things.txt").write_text("\n".join(sorted(things)) + "\n", "utf-8")


if __name__ == "__main__":
    typer.run(main)
