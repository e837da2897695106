import pytest
import spacy
from helpers import as_examples, bracket, fit, gold_doc, noun_chunks, strip
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError, NotTrainedError

NAMES = [
    "[PER Anna Vogel] wohnt in [LOC Bad Ems] .",
    "In [LOC Trier] regnet es .",
    "Gestern traf [PER Paul] die [ORG Rote Mühle AG] .",
]


def name_finder(**config):
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_chunker", config=config)
    return nlp, as_examples(nlp, (gold_doc(nlp.vocab, marked) for marked in NAMES))


@pytest.mark.parametrize("well_formed", [True, False])
def test_overfits_any_labels_in_any_language_and_reloads(tmp_path, well_formed):
    nlp, examples = name_finder(model={"well_formed": well_formed})
    losses = fit(nlp, examples)
    assert losses[-1]["dsdm_chunker"] < losses[0]["dsdm_chunker"] / 2
    assert nlp.get_pipe("dsdm_chunker").labels == ("LOC", "ORG", "PER")
    nlp.to_disk(tmp_path)
    for pipeline in (nlp, spacy.load(tmp_path)):
        assert [bracket(pipeline(strip(marked))) for marked in NAMES] == NAMES
        assert pipeline.evaluate(examples)["spans_chunks_f"] == 1


def test_learns_and_writes_entities():
    nlp, examples = name_finder(annotate_ents=True)
    for example in examples:
        example.reference.ents = list(example.reference.spans.pop("chunks"))
    fit(nlp, examples)
    assert nlp.evaluate(examples)["ents_f"] == 1
    doc = nlp.make_doc(strip(NAMES[0]))
    doc.ents = [Span(doc, 1, 2, "BIRD")]
    assert [(e.text, e.label_) for e in nlp(doc).ents] == [("Vogel", "BIRD"), ("Bad Ems", "LOC")]


def test_a_name_finder_leaves_noun_chunks_to_the_phrase_chunker(nlp):
    docs = [gold_doc(nlp.vocab, "[PER Ann] saw the mill .", "names")]
    names = spacy_dsdm.train("chunker", docs, config={"spans_key": "names"})
    nlp.add_pipe("dsdm_chunker", name="names", source=names, first=True)
    doc = nlp("Ann saw the mill.")
    assert bracket(doc, "names") == "[PER Ann] saw the mill ."
    assert noun_chunks(doc) == ["Ann", "the mill"]


def test_a_tagged_corpus_gives_a_chunker_for_raw_text_and_for_tagged_docs(sample):
    nlp = spacy_dsdm.train("chunker", sample, lang="xx")
    expected = "[NP The goat] [VP crossed] [NP a bridge] ."
    assert bracket(nlp("The goat crossed a bridge.")) == expected
    tags = ["DT", "NN", "VBD", "DT", "NN", "."]
    assert bracket(nlp(Doc(nlp.vocab, strip(expected).split(), tags=tags))) == expected


def test_tags_from_upstream(sample):
    nlp = spacy.blank("xx")
    nlp.add_pipe("dsdm_tagger", source=spacy_dsdm.train("tagger", sample, lang="xx"))
    chunker = nlp.add_pipe("dsdm_chunker", config={"tagger": "upstream"})
    examples = as_examples(nlp, (gold_doc(nlp.vocab, bracket(doc)) for doc in sample))
    chunker.initialize(lambda: examples)
    with pytest.raises(DsdmError, match="annotating_components"):
        nlp.update(examples, exclude=["dsdm_tagger"])
    for _ in range(5):
        nlp.update(examples, exclude=["dsdm_tagger"], annotates=["dsdm_tagger"])
    assert nlp.evaluate(examples)["spans_chunks_f"] > 0.95
    with pytest.raises(DsdmError, match="Put a tagger before it"):
        chunker(nlp.make_doc("No tags."))


def test_gold_spans_are_aligned_to_spacys_tokens(nlp):
    gold = gold_doc(nlp.vocab, "[X a well-known cook] [Y cannot] swim")
    fit(nlp, [Example(nlp.make_doc("a well-known  cook cannot swim"), gold)])
    assert (
        bracket(nlp("a well-known cook cannot swim")) == "[X a well - known cook] [Y can not] swim"
    )


def test_a_doc_without_the_key_is_unannotated_not_empty():
    nlp, examples = name_finder()
    unannotated = as_examples(nlp, [nlp.make_doc(strip(NAMES[0]))]) * 20
    fit(nlp, examples + unannotated)
    assert nlp.evaluate(examples + unannotated)["spans_chunks_f"] == 1


@pytest.mark.parametrize("component", ["chunker", "tagger"])
def test_training_is_repeatable_and_shows_progress(sample, component):
    epochs = []

    def weights(seed):
        options = {"epochs": 3, "seed": seed, "progress": lambda epoch, _: epochs.append(epoch)}
        return spacy_dsdm.train(component, sample, **options).pipeline[0][1].to_bytes()

    assert weights(1) == weights(1) != weights(2)
    assert epochs == [1, 2, 3] * 3


def test_training_resumes_from_a_copy_of_the_bundled_weights(nlp):
    text, unrelated = "We saw the old mill .", "The crew mended a net."
    before = bracket(nlp(text))
    examples = as_examples(
        nlp, [gold_doc(nlp.vocab, "[NP We] [VP saw] the [ADJP old] [NP mill] .")]
    )
    nlp.resume_training()
    for _ in range(60):
        nlp.update(examples)
    assert bracket(nlp(text)) == bracket(examples[0].reference) != before
    assert noun_chunks(nlp(unrelated)) == ["The crew", "a net"]
    assert bracket(spacy_dsdm.load()(text)) == before


def test_initializing_without_a_corpus_keeps_the_weights(nlp):
    nlp.initialize()
    assert noun_chunks(nlp("The mill burned.")) == ["The mill"]


@pytest.mark.parametrize("component", ["chunker", "tagger"])
def test_corpora_with_nothing_to_learn(vocab, component):
    with pytest.raises(CorpusError, match="the corpus has no labels"):
        spacy_dsdm.train(component, [gold_doc(vocab, "nothing here")])
    with pytest.raises(CorpusError, match="the corpus is empty"):
        spacy_dsdm.train(component, [Doc(vocab)])


@pytest.mark.parametrize("factory", ["dsdm_chunker", "dsdm_tagger"])
def test_an_untrained_component_refuses_to_guess(sample, factory):
    nlp = spacy.blank("en")
    nlp.add_pipe(factory)
    nlp.initialize(lambda: as_examples(nlp, sample))
    for _ in range(2):
        with pytest.raises(NotTrainedError, match="is not trained"):
            nlp("The mill burned.")
        nlp.from_bytes(nlp.to_bytes())


def test_updates_need_labels_first():
    nlp, examples = name_finder()
    with pytest.raises(NotTrainedError, match=r"nlp\.initialize"):
        nlp.update(examples)
    nlp.initialize(lambda: examples[:2])
    with pytest.raises(CorpusError, match="has no label 'ORG'"):
        nlp.update(examples)
    nlp.get_pipe("dsdm_chunker").initialize(lambda: examples[:2], labels=["ORG"])
    assert nlp.update(examples)["dsdm_chunker"] > 0


def test_overlapping_gold_spans_are_refused(vocab):
    doc = gold_doc(vocab, "[NP the old mill] burned")
    doc.spans["chunks"].append(Span(doc, 1, 2, "ADJP"))
    with pytest.raises(CorpusError, match="'old' overlaps another"):
        spacy_dsdm.train("chunker", [doc])


def test_the_whole_pipeline_trains_on_a_corpus_of_chunks_alone(sample):
    nlp = spacy_dsdm.load()
    with pytest.warns(spacy_dsdm.CorpusWarning, match="keeps its weights") as warned:
        fit(nlp, as_examples(nlp, sample), epochs=3)
    assert len(warned) == 3
    assert "CONJP" not in nlp.get_pipe("dsdm_chunker").labels
    assert nlp("The fox crossed a lane.")._.frames[0]["ARG0"].text == "The fox"
