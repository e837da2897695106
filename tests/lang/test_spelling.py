import pytest

from spacy_dsdm.lang.en.detokenizing import spell


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("She did n't pay $ 5 , or 10 % .", "She didn't pay $5, or 10%."),
        ("`` The mill 's well - known -LRB- sic -RRB- ''", '"The mill\'s well-known (sic)"'),
        ('He said " no " and " go "', 'He said "no" and "go"'),
    ],
)
def test_bare_words_get_the_usual_spacing(words, text):
    assert "".join(spell(words.split(), [True] * len(words.split()))) == text


def test_a_texts_own_spacing_stays():
    words, spaces = ["“", "Wait", "-", "stop", "”"], [False, True, True, False, False]
    assert "".join(spell(words, spaces)) == '"Wait - stop"'
