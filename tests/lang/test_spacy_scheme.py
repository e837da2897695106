import pickle
from itertools import pairwise

import numpy as np
import pytest
import spacy
from helpers import SAMPLE
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_parser import is_tree
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm import DsdmError
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.lang.en.spacy_scheme import LABELS, convert, to_spacy_scheme
from spacy_dsdm.lang.schemes import ENGLISH_SUBTYPES, SPACY, UNIVERSAL
from spacy_dsdm.lang.tree_editing import NONE, TreeEditor
from spacy_dsdm.tasks.layers import TREE

# Each word's form, tag and arc in Universal Dependencies; then the arcs in spaCy's scheme.
# An arc is its label and its head's number, from 1.
CONSTRUCTIONS = {
    "object and preposition": (
        "She/PRP/nsubj2 sold/VBD/ROOT2 it/PRP/obj2 at/IN/case5 dawn/NN/obl2 ././punct2",
        "nsubj2 ROOT2 dobj2 prep2 pobj4 punct2",
    ),
    "dative and particle": (
        "Give/VB/ROOT1 me/PRP/iobj1 back/RP/compound:prt1 my/PRP$/nmod:poss5 oar/NN/obj1",
        "ROOT1 dative1 prt1 poss5 dobj1",
    ),
    "passive": (
        "It/PRP/nsubj:pass4 was/VBD/aux:pass4 not/RB/advmod4 seen/VBN/ROOT4 by/IN/case6 "
        "us/PRP/obl:agent4",
        "nsubjpass4 auxpass4 neg4 ROOT4 agent4 pobj5",
    ),
    "copula and noun": (
        "She/PRP/nsubj5 will/MD/aux5 be/VB/cop5 a/DT/det5 pilot/NN/ROOT5 ././punct5",
        "nsubj3 aux3 ROOT3 det5 attr3 punct3",
    ),
    "copula and adjective": (
        "It/PRP/nsubj4 is/VBZ/cop4 very/RB/advmod4 full/JJ/ROOT4 of/IN/case6 fish/NN/obl4",
        "nsubj2 ROOT2 advmod4 acomp2 prep4 pobj5",
    ),
    "copula and preposition": (
        "We/PRP/nsubj4 are/VBP/cop4 at/IN/case4 sea/NN/ROOT4",
        "nsubj2 ROOT2 prep2 pobj3",
    ),
    "copula and clause": (
        "Trouble/NN/nsubj:outer5 is/VBZ/cop5 that/IN/mark5 it/PRP/nsubj5 leaks/VBZ/ROOT5",
        "nsubj2 ROOT2 mark5 nsubj5 ccomp2",
    ),
    "existential": (
        "There/EX/expl2 are/VBP/ROOT2 seals/NNS/nsubj2",
        "expl2 ROOT2 attr2",
    ),
    "list": (
        "oars/NNS/ROOT1 ,/,/punct3 nets/NNS/conj1 and/CC/cc5 ropes/NNS/conj1",
        "ROOT1 punct1 conj1 cc3 conj3",
    ),
    "joined prepositions": (
        "Go/VB/ROOT1 by/IN/case3 land/NN/obl1 or/CC/cc6 by/IN/case6 sea/NN/conj3",
        "ROOT1 prep1 pobj2 cc2 conj2 pobj5",
    ),
    "relative clause and time": (
        "men/NNS/ROOT1 who/WP/nsubj3 left/VBD/acl:relcl1 today/NN/obl:unmarked3",
        "ROOT1 nsubj3 relcl1 npadvmod3",
    ),
    "name and possessive": (
        "Dr./NNP/nmod:desc2 Ann/NNP/nmod:poss5 Lee/NNP/flat2 's/POS/case2 van/NN/ROOT5",
        "compound3 compound3 poss5 case3 ROOT5",
    ),
    "gerund": (
        "Win/VB/ROOT1 by/IN/mark3 trying/VBG/advcl1 to/TO/mark5 row/VB/xcomp3",
        "ROOT1 prep1 pcomp2 aux5 xcomp3",
    ),
    "amount": (
        "Pay/VB/ROOT1 $/$/obj1 5/CD/compound4 million/CD/nummod2",
        "ROOT1 quantmod4 compound4 dobj1",
    ),
    "bound": (
        "more/JJR/advmod3 than/IN/fixed1 ten/CD/nummod4 seals/NNS/ROOT4",
        "amod3 quantmod3 nummod4 ROOT4",
    ),
    "such as": (
        "fish/NN/ROOT1 such/JJ/case4 as/IN/fixed2 cod/NN/nmod1",
        "ROOT1 amod3 prep1 pobj3",
    ),
    "because of": (
        "Stop/VB/ROOT1 because/IN/case4 of/IN/fixed2 fog/NN/obl1",
        "ROOT1 prep1 pcomp2 pobj2",
    ),
    "two prepositions": (
        "Row/VB/ROOT1 out/IN/case4 of/IN/case4 port/NN/obl1",
        "ROOT1 prep1 prep2 pobj3",
    ),
    "object's predicate": (
        "Name/VB/ROOT1 her/PRP/obj1 captain/NN/xcomp1",
        "ROOT1 dobj1 oprd1",
    ),
    "object as subject": (
        "I/PRP/nsubj2 want/VBP/ROOT2 him/PRP/obj2 to/TO/mark5 go/VB/xcomp2",
        "nsubj2 ROOT2 nsubj5 aux5 ccomp2",
    ),
    "opening phrase": (
        "At/IN/case2 dawn/NN/obl5 ,/,/punct2 we/PRP/nsubj5 left/VBD/ROOT5",
        "prep5 pobj1 punct5 nsubj5 ROOT5",
    ),
}


class PlainForest(TreeEditor):
    """The reference: each edit a word at a time."""

    def children(self, word, chosen):
        return [c for c in self.words if self.heads[c] == word != c and chosen[c]]

    def has(self, children):
        return np.array([bool(self.children(word, children)) for word in self.words], bool)

    def first(self, children):
        return np.array([min(self.children(w, children), default=NONE) for w in self.words], int)

    def last(self, children):
        return np.array([max(self.children(w, children), default=NONE) for w in self.words], int)

    def previous(self, wanted, siblings):
        found = np.full(len(wanted), NONE)
        for word in self.words[wanted & (self.heads != self.words)]:
            earlier = [s for s in self.children(self.heads[word], siblings) if s < word]
            found[word] = max(earlier, default=NONE)
        return found

    def lower(self, chosen, siblings):
        old = self.heads.copy()
        for word in self.words[chosen]:
            if siblings[word] not in (NONE, word) and old[word] != word:
                assert old[siblings[word]] == old[word]
                self.heads[word] = siblings[word]
        return self.heads != old

    def lift(self, chosen):
        old = self.heads.copy()
        for word in self.words[chosen]:
            self.heads[word] = old[old[word]]
        return self.heads != old

    def promote(self, heirs, followers, label):
        gives_way = np.array([heir != NONE and heirs[heir] == NONE for heir in heirs], bool)
        moving = {word: self.children(word, followers) for word in self.words[gives_way]}
        for word, children in moving.items():
            self.heads[children] = heirs[word]
        for word in moving:
            heir = heirs[word]
            self.heads[heir] = heir if self.heads[word] == word else self.heads[word]
            self.heads[word], self.labels[heir] = heir, self.labels[word]
        self.relabel(gives_way, label)
        return gives_way


def split_arc(arc):
    label = arc.rstrip("0123456789")
    return label, int(arc[len(label) :]) - 1


def read_batch(vocab, sentences):
    """Each sentence is a list of forms, tags, labels and heads."""
    columns = [zip(*sentence, strict=True) for sentence in sentences]
    docs = [
        Doc(vocab, list(w), tags=list(t), deps=list(d), heads=list(h)) for w, t, d, h in columns
    ]
    return Batch(docs, (TREE,))


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_constructions(vocab, name):
    source, expected = CONSTRUCTIONS[name]
    words = [word.split("/") for word in source.split()]
    batch = read_batch(vocab, [[(form, tag, *split_arc(arc)) for form, tag, arc in words]])
    heads, deps = to_spacy_scheme(batch.words, batch.heads, batch[TREE])
    names = dict(zip(LABELS.ids.tolist(), LABELS.names, strict=True))
    arcs = zip(deps.tolist(), heads.tolist(), strict=True)
    assert " ".join(f"{names[dep]}{head + 1}" for dep, head in arcs) == expected


WORDS = (
    "is/VBZ want/VB going/VBG to/TO of/IN as/IN at/IN such/JJ more/JJR least/JJS not/RB there/EX "
    "May/NNP 5/CD $/$ ,/, ./. and/CC oar/NN 's/POS because/IN"
).split()
TURNING = "case cop conj cc fixed flat punct mark nummod obj xcomp nsubj parataxis advmod".split()


def random_tree(random):
    """Any shape, with any labels: a parser's mistakes can be anything."""
    order = random.permutation(random.integers(1, 13)).tolist()
    labels = [*TURNING * 4, *sorted((UNIVERSAL | ENGLISH_SUBTYPES) - {"ROOT"})]
    arcs = {order[0]: ("ROOT", order[0])}
    for i, word in enumerate(order[1:], 1):
        arcs[word] = str(random.choice(labels)), order[random.integers(i)]
    return [(*str(random.choice(WORDS)).split("/"), *arcs[word]) for word in sorted(order)]


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_every_result_is_a_tree_in_spacys_labels(vocab, seed):
    random = np.random.default_rng(seed)
    batch = read_batch(vocab, [random_tree(random) for _ in range(40)])
    heads, deps = to_spacy_scheme(batch.words, batch.heads, batch[TREE])
    labels = np.array(LABELS.names)[LABELS.classes(deps)]
    assert set(labels) <= SPACY
    assert ((labels == "ROOT") == (heads == np.arange(len(heads)))).all()
    assert all(is_tree((heads[a:b] - a).tolist()) for a, b in pairwise(batch.offsets))


@given(st.integers(0, 2**32))
def test_the_edits_agree_with_the_reference(vocab, seed):
    random = np.random.default_rng(seed)
    batch = read_batch(vocab, [random_tree(random) for _ in range(2)])
    arguments = batch.words, batch.heads, LABELS.classes(batch[TREE]), LABELS
    fast, plain = TreeEditor(*arguments), PlainForest(*arguments)
    convert(fast), convert(plain)
    assert (fast.heads.tolist(), fast.labels.tolist()) == (
        plain.heads.tolist(),
        plain.labels.tolist(),
    )


def test_the_setting_is_saved_and_roles_and_noun_chunks_follow(tmp_path):
    text = " She sold the boat\nto a neighbour. It was old."
    nlp = spacy_dsdm.load(scheme="spacy", exclude=["wsd", "chunker"])
    nlp.to_disk(tmp_path)
    for pipeline in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        empty, doc, blank = pipeline.pipe(["", text, "\n"])
        assert " ".join(token.dep_ for token in doc) == (
            "dep nsubj ROOT det dobj dep prep det pobj punct nsubj ROOT acomp punct"
        )
        assert [chunk.text for chunk in doc.noun_chunks][1:] == ["the boat", "a neighbour", "It"]
        assert (len(empty), len(blank), len(list(doc.sents))) == (0, 1, 2)
    assert repr(doc._.frames) == repr(spacy_dsdm.load(enable="srl")(text)._.frames)
    assert {"pobj", "obl"} & set(nlp.get_pipe("dsdm_parser").labels) == {"pobj"}
    assert len(nlp("")) == 0


def test_a_parser_for_another_language_cannot_convert(vocab):
    treebank = spacy_dsdm.read_corpus(SAMPLE / "treebank-dev.conllu", vocab)
    nlp = spacy_dsdm.train("parser", treebank, lang="de", config={"scheme": "spacy"}, epochs=1)
    with pytest.raises(DsdmError, match='cannot give the scheme "spacy"'):
        nlp("Eulen jagen.")
    with pytest.raises(DsdmError, match="Choose from ud, spacy"):
        spacy.blank("en").add_pipe("dsdm_parser", config={"scheme": "UD"})
