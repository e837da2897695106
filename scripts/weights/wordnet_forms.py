"""Writes WordNet's words, inflected, as a lexicon for the tagger: form, tag and lemma a line."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import typer

from spacy_dsdm.io.atomic import replacing

# For each of WordNet's files: the lemma's own tags, and the tags of each regular ending.
PARADIGMS: dict[str, tuple[list[str], dict[str, list[str]]]] = {
    "noun": (["NN"], {"s": ["NNS"]}),
    "verb": (["VB", "VBP"], {"s": ["VBZ"], "ing": ["VBG"], "ed": ["VBD", "VBN"]}),
    "adj": (["JJ"], {"est": ["JJS"], "er": ["JJR"]}),
    "adv": (["RB"], {}),
}
SYLLABLE = re.compile(r"[aeiouy]+(?!$)|[aiouy]$")


def inflect(lemma: str, ending: str, part: str) -> str:
    if ending != "ing" and re.search("[^aeiou]y$", lemma):
        return lemma[:-1] + ("ies" if ending == "s" else f"i{ending}")
    if ending == "s":
        if part == "noun" and lemma.endswith("man"):
            return lemma[:-2] + "en"
        needs_e = re.search("(s|x|z|ch|sh)$", lemma) or (part == "verb" and lemma.endswith("o"))
        return lemma + ("es" if needs_e else "s")
    if lemma.endswith("e") and not (ending == "ing" and re.search("[eoy]e$", lemma)):
        return lemma[:-1] + ending
    return lemma + ending


def read_lemmas(wordnet: Path, part: str) -> dict[str, bool]:
    """Each single-word lemma, and whether it is always a name."""
    is_name: dict[str, bool] = {}
    for line in (wordnet / f"data.{part}").read_text("utf-8").splitlines():
        if not line.startswith(" "):
            fields = line.split()
            for word in fields[4 : 4 + 2 * int(fields[3], 16) : 2]:
                word = word.partition("(")[0]
                if word.isalpha() and len(word) > 1:
                    is_name[word] = word != word.lower()
    return is_name


def read_exceptions(wordnet: Path, part: str) -> dict[str, list[str]]:
    forms = defaultdict(list)
    for line in (wordnet / f"{part}.exc").read_text("utf-8").splitlines():
        form, *lemmas = line.split()
        for lemma in lemmas:
            is_rival = form.endswith("ves") and form == f"{lemma}s" and len(lemmas) > 1
            if form.isalpha() and form != lemma and not is_rival:
                forms[lemma].append(form)
    return forms


def list_forms(wordnet: Path) -> Iterator[tuple[str, str, str]]:
    for part, (own_tags, endings) in PARADIGMS.items():
        exceptions = read_exceptions(wordnet, part)
        # "Leaves" is mostly the plural of "leaf", and not of "leave".
        taken = {form for forms in exceptions.values() for form in forms if form.endswith("ves")}
        for lemma, is_name in read_lemmas(wordnet, part).items():
            if is_name:
                yield lemma, "NNP" if part == "noun" else own_tags[0], lemma
                continue
            yield from ((lemma, tag, lemma) for tag in own_tags)
            irregular = defaultdict(list)
            for form in exceptions.get(lemma, []) if endings else []:
                # A form that shows no ending, such as "mice" or "ran", stands for the last one.
                irregular[next(filter(form.endswith, endings), list(endings)[-1])].append(form)
            for ending, tags in endings.items():
                is_regular = part != "adj" or len(SYLLABLE.findall(lemma)) == 1
                regular = [inflect(lemma, ending, part)] if is_regular else []
                for form in irregular[ending] or set(regular) - taken:
                    yield from ((form, tag, lemma) for tag in tags)


def main(wordnet: Path, output: Path) -> None:
    lines = sorted({"\t".join(entry) + "\n" for entry in list_forms(wordnet)})
    with replacing(output) as draft:
        draft.write_text("".join(lines), "utf-8")
    print(f"Wrote {len(lines):,} forms to {output}")


if __name__ == "__main__":
    typer.run(main)
