"""Trains the bundled resolver, and makes its lexicon of nouns and given names."""

import csv
import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import typer
from scipy.optimize import minimize
from scipy.special import expit
from spacy.tokens import Doc, Span

from scripts.corpora.wordnet_files import WordNet, read_wordnet
from scripts.weights.datasets import NLP
from scripts.weights.encoder.vocabulary import WORD, Vocabulary, count_tokens, extract
from scripts.weights.label_text import read_passages
from scripts.weights.students import fit, save
from spacy_dsdm import load, read_corpus
from spacy_dsdm.lang.en.pronouns import HE, PRONOUNS, SHE, TITLE_GENDERS
from spacy_dsdm.tasks.coreference.gold import CHAINS_KEY, IS_PARTIAL
from spacy_dsdm.tasks.coreference.model import Resolver
from spacy_dsdm.tasks.coreference.nouns import Category, NounLexicon
from spacy_dsdm.tasks.coreference.task import RANKER, Coreference
from spacy_dsdm.tasks.senses.keys import NOUN, SUPERSENSES, VERB
from spacy_dsdm.training.shards import ShardedCorpus, shard_corpus

EPOCHS, N_PARAGRAPHS, N_OPENINGS = 5, 900, 300
OPENING = re.compile(
    r"\b(Before|After|Although|When|While|Despite|In|During|Since|Because|For) "
    r"(he|she|they|his|her|their|its) [^.,\n]{2,40}, [^.\n]{10,150}\."
)
NEWS = ("news-briefs", "finance", "news", "news-magazine")
# Only OntoGUM marks every kind of thing, so it is read most.
WEIGHTS = {"ontogum": 3.0, "litbank": 0.4, "gap": 2.5, "rules": 1.0}
BY_SUPERSENSE = {
    "person": Category.PERSON, "group": Category.GROUP, "location": Category.PLACE,
    "animal": Category.ANIMAL, "time": Category.TIME,
    **dict.fromkeys("artifact body food object plant substance".split(), Category.OBJECT),
}  # fmt: skip
BY_HYPERNYM = {
    "organization.n.01": Category.ORGANISATION, "enterprise.n.02": Category.FIRM,
    "company.n.01": Category.FIRM, "person.n.01": Category.PERSON,
    "male.n.02": Category.MALE, "female.n.02": Category.FEMALE,
}  # fmt: skip
# How a gloss says that its person is of one sex. Many say "a man who" of any job, so those do not.
FEMININE = re.compile(
    r"^(\(.*?\) )?(\w+ ){0,3}(woman|female|girl|wife|mother|sister|daughter)\b(?! or)"
)
MASCULINE = re.compile(r"^(\(.*?\) )?(\w+ ){0,3}(male|boy|husband|father|brother|son)\b(?! or)")
EITHER_SEX = re.compile(
    r"\b(man|male|boy|father|husband|son|brother) (or|and) "
    r"(\w+ )?(woman|female|girl|mother|wife|daughter|sister)"
)
# WordNet's frame "It is ----ing".
IMPERSONAL_FRAME = 3
# A noun that is a person this often may be called he or she.
LEAST_SHARE_OF_PEOPLE, LIKELY, SURE = 0.3, 0.8, 0.95
# SemCor, whose counts these are, has little business news.
LEAST_SHARE_OF_FIRMS = 0.15


def classify_nouns(wordnet: WordNet) -> dict[str, Category]:
    @cache
    def classify(number: int) -> Category:
        synset = wordnet.synsets[number]
        above = [classify(other) for symbol, other in synset.pointers if symbol == "@"]
        found = BY_HYPERNYM.get(synset.name) or min(
            (one for one in above if one <= Category.ORGANISATION or one == Category.FIRM),
            default=BY_SUPERSENSE.get(
                SUPERSENSES[synset.supersense].partition(".")[2], Category.ABSTRACT
            ),
        )
        # "The sister of your father or mother" is of one sex.
        if EITHER_SEX.search(synset.definition.partition(" of ")[0]):
            return Category.PERSON if found <= Category.PERSON else found
        if found <= Category.PERSON and FEMININE.match(synset.definition):
            return Category.FEMALE
        return (
            Category.MALE
            if found == Category.PERSON and MASCULINE.match(synset.definition)
            else found
        )

    nouns = {}
    for (lemma, part), senses in wordnet.senses.items():
        votes: dict[Category, float] = defaultdict(float)
        for rank, sense in enumerate(senses if part == NOUN and lemma.isalpha() else (), 2):
            votes[classify(sense.synset)] += (sense.count + 1 / rank) * (
                0.05 if sense.is_capitalised else 1
            )
        if votes and not all(sense.is_capitalised for sense in senses):
            opposites = (
                other
                for symbol, other in wordnet.synsets[senses[0].synset].pointers
                if symbol == "!"
            )
            if Category.FEMALE in map(classify, opposites) and Category.PERSON in votes:
                votes[Category.MALE] += votes.pop(Category.PERSON)
            people = {one: n for one, n in votes.items() if one <= Category.PERSON}
            if sum(people.values()) > LEAST_SHARE_OF_PEOPLE * sum(votes.values()):
                votes = people
            elif votes.get(Category.ORGANISATION, 0) > votes.get(
                Category.FIRM, 0
            ) + LEAST_SHARE_OF_PEOPLE * sum(votes.values()):
                votes = {Category.ORGANISATION: 1}
            elif votes.get(Category.FIRM, 0) > LEAST_SHARE_OF_FIRMS * sum(votes.values()):
                votes = {Category.FIRM: 1}
            nouns[lemma] = max(votes, key=votes.__getitem__)
    for lemma, category in nouns.items():
        if category == Category.PERSON and lemma.endswith("man") and f"{lemma[:-3]}woman" in nouns:
            nouns[lemma] = Category.MALE
    return nouns


def find_impersonal_verbs(wordnet: WordNet) -> frozenset[str]:
    firsts = (
        (lemma, senses[0]) for (lemma, part), senses in wordnet.senses.items() if part == VERB
    )
    return frozenset(
        lemma
        for lemma, one in firsts
        if IMPERSONAL_FRAME in wordnet.synsets[one.synset].frames and lemma.isalpha()
    )


def label_firms(folder: Path, nouns: dict[str, Category]) -> Iterator[Doc]:
    """By rule, as the corpora have few: where one firm is named, "the company" stands for it."""
    nlp = load(full=True, enable=["tagger", "ner"])
    paragraphs = [
        paragraph
        for name in NEWS
        for passage in read_passages(folder / f"{name}.txt.gz")
        for paragraph in passage.split("\n\n")
        if Category.FIRM in map(nouns.get, re.findall(r"\b[Tt]he (\w+)", paragraph))
    ]
    for doc in nlp.pipe(paragraphs[:N_PARAGRAPHS]):
        firms = [one for one in doc.ents if one.label_ == "ORG"]
        spans = [
            Span(doc, token.i - 1, token.i + 1, "0")
            for token in doc[firms[0].end + 1 if firms else len(doc) :]
            if nouns.get(token.lower_) == Category.FIRM
            and token.nbor(-1).lower_ == "the"
            and not token.ent_type
        ]
        named = [one for one in firms if spans and one.start < spans[0].start]
        if len({one[0].lower for one in named}) == 1:
            doc.spans[CHAINS_KEY] = [
                *(Span(doc, one.start, one.end, "0") for one in named),
                spans[0],
            ]
            doc.spans[CHAINS_KEY].attrs[IS_PARTIAL] = True
            yield doc


def label_openings(folder: Path) -> Iterator[Doc]:
    """By rule too: in "Before she left, Ann paid", with no text before it, she is the subject."""
    lines = (
        match[0]
        for name in (*NEWS, "encyclopedia", "textbook")
        for passage in read_passages(folder / f"{name}.txt.gz")
        for match in OPENING.finditer(passage)
    )
    for doc in load(enable=["tagger", "parser"]).pipe(islice(lines, N_OPENINGS)):
        subjects = [one for one in doc[:].root.lefts if one.dep_.startswith("nsubj")]
        if subjects and subjects[0].tag_.startswith("NN"):
            doc.spans[CHAINS_KEY] = [Span(doc, i, i + 1, "0") for i in (1, subjects[0].i)]
            doc.spans[CHAINS_KEY].attrs[IS_PARTIAL] = True
            yield doc


def read_gap(path: Path) -> Iterator[Doc]:
    """Only the pronoun and the name that it stands for are marked, wherever that name comes."""
    for row in csv.DictReader(
        gzip.decompress(path.read_bytes()).decode().splitlines(),
        delimiter="\t",
        quoting=csv.QUOTE_NONE,
    ):
        doc, right = (
            NLP.make_doc(row["Text"]),
            [name for name in "AB" if row[f"{name}-coref"] == "TRUE"],
        )
        if len(right) == 1:
            name, other = row[right[0]], row["B" if right == ["A"] else "A"]
            places = [(int(row[f"{one}-offset"]), row[one]) for one in ("Pronoun", right[0])]
            spans = [
                doc.char_span(at, at + len(text), "0", alignment_mode="expand")
                for at, text in places
            ]
            own = {word for word in name.split() if word.istitle()} - set(other.split())
            again = [doc.char_span(t.idx, t.idx + len(t), "0") for t in doc if t.text in own]
            doc.spans[CHAINS_KEY] = [span for span in (*spans, *again) if span]
            doc.spans[CHAINS_KEY].attrs[IS_PARTIAL] = True
            yield doc


def count_genders(docs: list[Doc]) -> dict[str, Counter[int]]:
    """For the first word of each name: in how many chains it is he, and she."""
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for doc in docs:
        chains = defaultdict(list)
        for span in doc.spans[CHAINS_KEY]:
            chains[span.label].append(span)
        for spans in chains.values():
            persons = {PRONOUNS.get(span.text.lower(), (0,))[0] for span in spans} & {HE, SHE}
            names = [
                one
                for one in spans
                if len(one) in (2, 3) and all(t.is_title and t.is_alpha for t in one)
            ]
            for word in (
                {one[0].lower_ for one in names} - TITLE_GENDERS.keys() if len(persons) == 1 else ()
            ):
                counts[word].update(persons)
    return counts


def classify_names(
    docs: list[Doc], vocabulary: Vocabulary, tokens: Counter[str]
) -> dict[str, Category]:
    """RoBERTa's embedding of a name shows its usual gender, so a few thousand teach the rest."""
    counts = count_genders(docs)

    def embed(words: list[str]) -> np.ndarray:
        return vocabulary.pretrained[vocabulary.rows(extract(words), WORD)].astype(np.float64)

    known = embed(list(counts))
    are_female = np.array([own[SHE] / own.total() for own in counts.values()])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = known @ weights
        value = (np.logaddexp(0, scores) - are_female * scores).sum() + 10 * weights @ weights
        return value, known.T @ (expit(scores) - are_female) + 20 * weights

    weights = minimize(loss, np.zeros(known.shape[1]), jac=True, method="L-BFGS-B").x
    names = {
        w.lower()
        for w, n in tokens.items()
        if w.istitle() and w.isalpha() and n > tokens[w.lower()]
    }
    words, found = sorted(names | {word for word, own in counts.items() if own.total() > 1}), {}
    for word, share in zip(words, expit(embed(words) @ weights), strict=True):
        own = counts.get(word, Counter())
        share = (share + own[SHE]) / (1 + own.total())
        if max(share, 1 - share) > LIKELY:
            male, female = (
                (Category.MALE, Category.FEMALE)
                if max(share, 1 - share) > SURE
                else (Category.LIKELY_MALE, Category.LIKELY_FEMALE)
            )
            found[word] = female if share > 0.5 else male
    return found


def read_training(corpora: Path) -> dict[str, list[Doc]]:
    folder = corpora / "coreference"
    return {
        "ontogum": read_corpus(folder / "ontogum/train.conllu.gz", NLP.vocab),
        "litbank": read_corpus(folder / "litbank/train.tar.gz/coref/conll", NLP.vocab),
        "gap": list(read_gap(folder / "gap/gap-development.tsv.gz")),
    }


def main(corpora: Path, folder: Path, output: Path) -> None:
    training = read_training(corpora)
    docs = [doc for own in training.values() for doc in own]
    wordnet = read_wordnet(corpora / "wordnet-3.0")
    lexicon = NounLexicon(
        classify_nouns(wordnet),
        classify_names(docs, Vocabulary(folder / "encoder"), count_tokens(corpora / "text")),
        find_impersonal_verbs(wordnet),
    )
    text = corpora / "text"
    training["rules"] = [*label_firms(text, lexicon.nouns), *label_openings(text)]
    resolver = Resolver(RANKER, lexicon)
    sharded = [ShardedCorpus(shard_corpus(own), WEIGHTS[name]) for name, own in training.items()]
    fit(Coreference(), resolver, sharded, EPOCHS)
    save("coref", resolver, output / "coref.dsdm")


if __name__ == "__main__":
    typer.run(main)
