import numpy as np
import pytest
import reference
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc

from spacy_dsdm.engine.batch import STARTS, Batch
from spacy_dsdm.kernels.core.sentences import arrange
from spacy_dsdm.lang import word_features
from spacy_dsdm.models.sequences import COLUMN
from spacy_dsdm.tasks.tagging.verbs import Verbs

blank = spacy.blank("en")


def column(doc, name):
    return Batch([doc]).words.columns[:, COLUMN[name]].tolist()


@given(st.text("abXY019-.éßİ中😀", min_size=1, max_size=9))
def test_spelling_columns_match_the_reference(word):
    for name, expected in reference.spelling_columns(word).items():
        assert column(Doc(blank.vocab, [word]), name) == [expected], name


@pytest.mark.parametrize(
    "spellings",
    [
        ["n't", "n’t", "N'T"],
        ['"', "“", "”", "``"],
        ["(", "-LRB-"],
        ["café", "cafe\u0301"],
        ["...", "…"],
    ],
)
def test_spellings_of_one_word_share_a_column(spellings):
    assert len(set(column(Doc(blank.vocab, spellings), "word"))) == 1


@given(st.lists(st.sampled_from(["Owls", "No", "hunt", "5", ".", "?", ")", ","]), min_size=1))
def test_sentence_starts_match_the_reference(words):
    words = ["Owls", *words]
    starts = Batch([Doc(blank.vocab, words)]).tokens[:, STARTS] == 1
    assert starts.tolist() == reference.sentence_starts(words)


@pytest.mark.parametrize(
    "marked",
    [
        "It rained. |We left! |Did you?",
        "it rained. |we left. |did you? |no.",
        "Dr. Reed met Mrs. Hale at 5 p.m. on Friday.",
        "She moved to the U.S. |The rent was high.",
        '"Stop." |He stopped. |"Why?" she asked.',
        "“Stop.” |(He did.) |“Good.”",
        "See Fig. 2 for the map.",
        "Well... maybe not.",
        "Tide tables\n|The tide turns at noon\n\n|and then it ebbs",
        "Bring:\n|- a rope\n|- a lamp",
        "1. Boil the water.\n|2. Add the leaves.",
        "We drove for most of the morning and reached New\nYork by noon.",
        "Bees   visit\nwild  flowers.",
        "\n\nIt rained.  \n",
        "The mill closed in 1902.[12] |Its wheel survives.",
        "Otters eat crabs.[1][note 2] |They also take eels.[b] |Few take birds.",
        "Salt melts ice.[3, 8] |Sand does not. [4] [citation needed] |Grit is cheap.",
        'He called it "a folly".[9] |Nobody agreed.',
        "The tower leans.14 |Engineers propped it.",
        "It rained. |[Laughter from the gallery] We left.",
        "We passed! 🎉🥳 |Dinner is on me. 👍🏽 |See you there :) |The table is booked.",
        "It works.\n|✅ Tests pass.",
        "🚀 The launch went well.",
        "I ❤ New York.",
        "Diaz et al. (2020) agree, as do Li et al. [4] and others. |See pp. 3-9 or vol. 2.",
        "Bring nails, glue, etc. and a saw, etc. |Then start.",
        "They thanked Capt. Ruiz and Lt. Col. Amin. |Both saluted.",
        "Some papers, e.g. The Times, covered Roe v. Wade.",
        "We switched to plan B. |Nobody objected.",
        "Let the width be w. |Compute the area.",
        "It was signed by J. R. Hale and Anna K. Price.",
        "a. Open the valve.",
        "Is it open today? |if not, when?",
        "She joined Yahoo! in May.",
        '"Is it far? she asked." |He shrugged. |"Not very."',
        "*Do not run.* |Walk. |**Stay left.** |_Thanks._",
        "# A heading that is a good deal longer than a short line is\n|then the text.",
        pytest.param(
            "Lovely Hotel |The staff were kind and the beds were soft.",
            marks=pytest.mark.xfail(strict=True, reason="the table takes it for a name"),
        ),
        "Opening hours |We are closed on Monday.",
        "Results |The mean height was 3 cm.",
        "Posted on 3 May 2019 at 10:15 AM |We are closed on Monday.",
        "[1] The survey ran twice. |(2) We left.",
        "Ann Zorble has more on the story.",
        "Last night I read The Wind in the Willows again.",
        "In May The Times printed a correction.",
        "The sign said `` The gate is shut '' in red.",
        "The steps are these, in the order that the manual gives them\n|1) drain\n|2) refill",
    ],
)
def test_sentences(nlp, marked):
    doc = nlp(marked.replace("|", ""))
    assert [sentence.text_with_ws for sentence in doc.sents] == marked.split("|")


def test_casing_and_joints():
    texts = ["Owls hunt mice", "owls hunt", "OWLS HUNT", "Owls Hunt the Mice"]
    assert [column(blank(text), "casing")[0] for text in texts] == [0, 1, 2, 3]
    assert column(blank("part-time - or not"), "joint") == [0, 1, 0, 0, 0, 0]


@given(st.lists(st.sampled_from(["NN", "VBZ", "VBN", "MD", "."]), min_size=1))
def test_other_verbs_match_the_reference(tags):
    words = Batch([Doc(blank.vocab, tags, tags=tags, sent_starts=[1] + [-1] * len(tags[1:]))]).words
    Verbs(set(tags)).fill_column(words, "tag", "verbs")
    finite = [tag in ("VBZ", "MD") for tag in tags]
    expected = [
        any(finite[:i]) + 2 * any(finite[i + 1 :]) + 4 * (tags[-1] == ".") for i in range(len(tags))
    ]
    assert words.columns[:, COLUMN["verbs"]].tolist() == expected


@given(st.lists(st.sampled_from(["Owls", "hunt", "12", "(", "."]), min_size=1), st.randoms())
def test_the_classifier_is_asked_wherever_a_capital_follows_a_word(words, random):
    words = ["hunt", *words]
    expected, asked = reference.sentence_starts(words), {}
    columns = word_features("en").extract(
        Doc(blank.vocab, words).to_array("ORTH"), blank.vocab.strings
    )
    spaces, starts = np.ones(len(words), np.uint64), np.zeros(len(words), np.uint64)

    def classify(columns, bounds, tokens):
        assert bounds.tolist() == [*np.flatnonzero(expected), len(words)]
        asked.update((i, (columns[i, COLUMN["casing"]], random.random() < 0.5)) for i in tokens)
        return [i for i in asked if asked[i][1]]

    arrange(columns, spaces, starts, np.array([0, len(words)], np.int32), classify=classify)
    so_far, candidates = [], {}
    for i, word in enumerate(words):
        so_far = [] if expected[i] else so_far
        if word in ("Owls", "12") and so_far and so_far[-1].isalnum():
            candidates[i] = 4 * min(len(so_far), 7) + 2 * ("hunt" in so_far)
        so_far.append(word)
    assert {i: own[0] for i, own in asked.items()} == candidates
    assert (starts == 1).tolist() == [
        own or asked.get(i, (0, False))[1] for i, own in enumerate(expected)
    ]


def test_only_english_without_given_boundaries_is_classified():
    words = "Opening hours We are closed on Monday .".split()

    def count(lang, skip_markup=True, **given):
        return len(
            Batch([Doc(spacy.blank(lang).vocab, words, **given)], skip_markup=skip_markup).words
        )

    assert count("en") == count("en", skip_markup=False) == 2
    assert count("xx") == 1
    assert count("en", sent_starts=[1] + [-1] * len(words[1:])) == 1
