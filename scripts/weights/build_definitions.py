"""Packs WordNet's definitions and names, and PropBank's frame files. Nothing here is trained."""

import json
import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import typer

from scripts.corpora.frame_files import Roleset, read_rolesets
from scripts.corpora.wordnet_files import Synset, WordNet, read_wordnet
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.kernels.senses.targets import join, spelling_key
from spacy_dsdm.models.packed import TextTable
from spacy_dsdm.models.weight_file import State, dump_weights
from spacy_dsdm.tasks.roles import definitions as roleset_definitions
from spacy_dsdm.tasks.roles import inventory
from spacy_dsdm.tasks.senses import definitions as synset_definitions
from spacy_dsdm.tasks.senses import hierarchy, names
from spacy_dsdm.tasks.senses.keys import NOUN, SUPERSENSES

KINDS = {"v": "verb", "n": "noun", "j": "adjective"}
TITLES = {"father", "lord"}
LEADS_TO_QUOTATION = re.compile(r"(\bas in( the \w+)?|e\.g\.,?|\([^)]*)$")


def tidy(text: str) -> str:
    return " ".join(text.split()).strip(" ,;")


def define_synset(synset: Synset) -> str:
    """The reader ends a definition at its first quotation, but a few go on into it."""
    text = tidy(synset.definition)
    if synset.examples and LEADS_TO_QUOTATION.search(text):
        return f'{text} "{synset.examples[0]}"' + ")" * (text.count("(") - text.count(")"))
    return text


def in_english(roleset: Roleset, words: set[str]) -> str:
    """A few definitions are in another language, or garbled. The lemma then stands for itself."""
    own, text = roleset.name.rpartition(".")[0], tidy(roleset.definition)
    found = re.findall(r"[^\W\d_]+", text.lower())
    is_english = any(word in words or word.startswith(own[:4]) for word in found)
    return text if is_english else own.replace("_", " ")


def define_rolesets(rolesets: list[Roleset], words: set[str]) -> TextTable:
    entries = {
        roleset.name: roleset_definitions.RolesetDefinition(
            # Only a guess has no definition.
            in_english(roleset, words),
            {role: tidy(meaning) for role, meaning in roleset.roles.items()},
            # Every class has a number; the files also have notes such as "best_guess" here.
            [name.strip() for name in roleset.verbnet if any(map(str.isdigit, name))],
        )
        for roleset in rolesets
    }
    return TextTable.pack({name: json.dumps(entry) for name, entry in entries.items()})


def list_rolesets(rolesets: list[Roleset]) -> inventory.RolesetInventory:
    """A lemma's first roleset is one with roles, named for it, and with the lowest number."""
    ranked = defaultdict(list)
    for roleset in rolesets:
        own, _, number = roleset.name.rpartition(".")
        for alias, part in roleset.aliases:
            if part in KINDS and (lemma := alias.strip().lower().replace("-", "")):
                is_another = lemma != own.replace("-", "")
                rank = not roleset.roles, is_another, number.zfill(3), roleset.name
                ranked[lemma.replace(" ", "_"), KINDS[part]].append(rank)
    return inventory.RolesetInventory.build(
        {roleset.name: list(roleset.roles) for roleset in rolesets},
        {alias: min(ranks)[-1] for alias, ranks in ranked.items()},
    )


def find_given_names(synsets: list[Synset]) -> list[str]:
    """People's one-word names that also open three full names or more, and end fewer."""
    opens: Counter[str] = Counter()
    ends: Counter[str] = Counter()
    alone = set()
    for synset in synsets:
        if SUPERSENSES[synset.supersense] == "noun.person" and "@i" in dict(synset.pointers):
            spellings = [word.lower().split("_") for word in synset.words]
            opens.update({words[0] for words in spellings if len(words) > 1})
            ends.update({words[-1] for words in spellings if len(words) > 1})
            alone |= {words[0] for words in spellings if len(words) == 1}
    return sorted(word for word in alone - TITLES if opens[word] > max(2, ends[word]))


def list_names(wordnet: WordNet) -> State:
    given = {join(spelling_key(name), NOUN) for name in find_given_names(wordnet.synsets)}
    both_ways = [
        sense.name
        for (lemma, part), senses in wordnet.senses.items()
        for sense in senses
        if part == NOUN and not sense.is_capitalised
        if any(word.lower() == lemma != word for word in wordnet.synsets[sense.synset].words)
    ]
    keys = np.array(sorted(given), np.uint64)
    return {"version": names.VERSION, "given": keys, "both_ways": both_ways}


def list_relations(synsets: list[Synset]) -> State:
    def pointers(*symbols: str) -> np.ndarray:
        pairs = {
            (own, other)
            for own, one in enumerate(synsets)
            for s, other in one.pointers
            if s in symbols
        }
        return np.array(sorted(pairs), np.int32).T

    return {
        "version": hierarchy.VERSION,
        "hypernyms": pointers("@", "@i"),
        "antonyms": pointers("!"),
    }


def main(corpora: Path, output: Path) -> None:
    rolesets = read_rolesets(corpora / "propbank-frames.tar.gz")
    wordnet = read_wordnet(corpora / "wordnet-3.0")
    synsets = wordnet.synsets
    definitions = {synset.name: define_synset(synset) for synset in synsets}
    assert len(definitions) == len(synsets) and all(definitions.values())
    glosses = " ".join(" ".join([*one.words, one.definition, *one.examples]) for one in synsets)
    words = set(re.findall("[a-z]+", glosses.lower()))
    states = {
        hierarchy.KIND: list_relations(synsets),
        names.KIND: list_names(wordnet),
        synset_definitions.KIND: TextTable.pack(definitions).to_state(),
        roleset_definitions.KIND: define_rolesets(rolesets, words).to_state(),
        inventory.KIND: list_rolesets(rolesets).to_state(),
    }
    for kind, state in states.items():
        with replacing(output / f"{kind}.dsdm") as draft:
            size = draft.write_bytes(dump_weights(kind, state))
        print(f"Wrote {size / 1e6:.1f} MB to {output / f'{kind}.dsdm'}")


if __name__ == "__main__":
    typer.run(main)
