import pytest
import spacy


@pytest.fixture(scope="session")
def torch():
    return pytest.importorskip("torch", reason='needs the "teacher" extra')


@pytest.fixture(scope="session")
def teacher(torch):
    pytest.importorskip("transformers", reason='needs the "teacher" extra')
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_teacher")
    return nlp
