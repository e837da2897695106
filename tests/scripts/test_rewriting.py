import random
from itertools import chain, pairwise

import pytest
from reference_parser import is_tree
from spacy.tokens import Doc, Span

import spacy_dsdm
from scripts.corpora.frame_files import read_rolesets
from scripts.corpora.wordnet_files import read_wordnet
from scripts.weights.examples import continue_verbs
from scripts.weights.prepare import split_doc, to_docs
from scripts.weights.rewriting.clauses import PhraseBank
from scripts.weights.rewriting.drafts import Draft
from scripts.weights.rewriting.patterns import Synthesizer
from scripts.weights.rewriting.variations import run_on
from scripts.weights.rewriting.verb_classes import Directive, Verb, VerbClasses

TEXT = (
    "The clerk sold the boat. The clerk gave the captain a map of the coast in March. "
    "She wants a rest. They were selling boats at noon. The crew did the work. The ship sank. The "
    "pilot said nothing."
)
CLASSES = VerbClasses(
    [Verb("say", "say.01"), Verb("growl", "growl.01")],
    [Directive("urge", "urge.01", "ARG1", "ARG2", False)],
    [Verb("sell", "sell.01", ("ARG3",))],
)


@pytest.fixture(scope="module")
def bank():
    bank = PhraseBank()
    for sentence in split_doc(spacy_dsdm.load()(TEXT)):
        bank.add(sentence)
    return bank


def test_a_question_keeps_its_clauses_roles(bank):
    clause = bank.clauses[0]
    (doc,) = to_docs([Synthesizer(bank, CLASSES, random.Random(1)).wh_object(Draft(), clause)])
    asked = next(token for token in doc if token.dep_ == "obj")
    assert (doc[0].tag_[0], doc[-1].text, asked.head.text) == ("W", "?", "sell")
    frame = asked.head._.frame
    assert (frame["ARG1"].start, frame["ARG0"].root.lemma_) == (0, "clerk")


def test_every_synthetic_sentence_is_well_formed(bank):
    sentences = list(Synthesizer(bank, CLASSES, random.Random(0)).synthesize(400))
    assert len({" ".join(one.words) for one in sentences}) > 150
    for sentence in sentences:
        assert is_tree(sentence.heads), sentence.words
        frames = (
            [frame[:2], *(one[:2] for one in frame.arguments)] for frame in sentence.propositions
        )
        for spans in chain([[chunk[:2] for chunk in sentence.chunks]], frames):
            assert all(a[1] <= b[0] for a, b in pairwise(sorted(spans))), sentence.words
        verbs = [i for i, pos in enumerate(sentence.pos) if pos == "VERB"]
        assert [frame.start for frame in sentence.propositions] == verbs


def test_the_object_of_a_verb_of_persuading_does_the_deed(bank):
    docs = to_docs(Synthesizer(bank, CLASSES, random.Random(0)).synthesize(400))
    doc = next(one for doc in docs for one in doc.sents if one.root.lemma_ == "urge")
    verb = next(token for token in doc if token.dep_ == "xcomp")
    assert verb._.chunk.text == f"to {verb.lemma_}"
    assert verb._.frame["ARG0"].root.dep_ in ("obj", "iobj")


def test_sentences_run_on_only_without_a_stop():
    title, first, second = split_doc(spacy_dsdm.load()("Old boats\n\nThe ship sank. We swam."))
    assert run_on(first, second) is None
    joined = run_on(title, first)
    assert is_tree(joined.heads)
    assert (joined.words[4], joined.heads[4], joined.deps[4]) == ("sank", 1, "parataxis")


def test_a_separated_particle_continues_the_verb_whose_roleset_names_it(vocab):
    words, deps = "They gave it up".split(), ["nsubj", "ROOT", "obj", "compound:prt"]
    for roleset, role in (("give_up.07", "C-V"), ("give.01", "ARGM-DIR")):
        doc = Doc(vocab, words, heads=[1] * 4, deps=deps)
        verb = Span(doc, 1, 2, "V", kb_id=roleset)
        doc.spans["roles"] = [verb, Span(doc, 2, 3, "ARG1"), Span(doc, 3, 4, "ARGM-DIR")]
        continue_verbs(doc)
        found = sorted((span.start, span.label_) for span in doc.spans["roles"])
        assert found == [(1, "V"), (2, "ARG1"), (3, role)]


def test_the_classes_of_verbs_come_from_the_frame_files(corpora):
    rolesets = read_rolesets(corpora / "propbank-frames.tar.gz")
    classes = VerbClasses.derive(rolesets, read_wordnet(corpora / "wordnet-3.0"))
    assert {"mutter", "riposte"} & {verb.lemma for verb in classes.speaking}
    assert Directive("compel", "compel.01", "ARG1", "ARG2", True) in classes.directing
    assert Verb("purchase", "purchase.01", ("ARG3",)) in classes.priced
