import pytest

import spacy_dsdm
from spacy_dsdm import KnowledgeBase

STORIES = [
    {
        "id": "a",
        "text": "Microsoft Corp bought Skype in 2011.",
        "date": "2011-05-10",
        "desk": "tech",
    },
    {"id": "b", "text": "Microsoft purchased a factory.", "date": "2020-01-02", "desk": "city"},
    {"id": "c", "text": "Mary Smith sold the boat to John Brown. She did not sell the car."},
    {"id": "d", "text": "Google will buy a farm.", "desk": "tech"},
    {"id": "e", "text": "The police arrested John Brown in Paris."},
    {"id": "f", "text": "John Brown paid $500 for the boat."},
    {"id": "g", "text": "Mary Smith resigned because the company lost money."},
    {"id": "h", "text": "Mary Smith painted a truck. Mary Smith painted a church."},
    {"id": "i", "text": "Mary Smith is the president of Google."},
]


@pytest.fixture(scope="session")
def full():
    return spacy_dsdm.load(full=True)


@pytest.fixture(scope="session")
def stories(tmp_path_factory, full):
    """Only for reading."""
    with KnowledgeBase(tmp_path_factory.mktemp("base") / "stories.sqlite", nlp=full) as base:
        base.add(STORIES)
        yield base


@pytest.fixture
def base(tmp_path, full):
    with KnowledgeBase(tmp_path / "base.sqlite", nlp=full) as base:
        yield base
