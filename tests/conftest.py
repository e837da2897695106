import os
from pathlib import Path

import pytest
import spacy
from helpers import ROOT, SAMPLE
from hypothesis import HealthCheck, settings

import spacy_dsdm

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of real corpora, laid out as docs/workflow.md describes."""
    folder = Path(os.environ.get("DSDM_CORPORA", ROOT / "assets"))
    if not all((folder / name).exists() for name in ("conll2000.zip", "propbank-release", "gum")):
        if "DSDM_CORPORA" in os.environ:
            pytest.fail(f"DSDM_CORPORA is set, but {folder} lacks the corpora")
        pytest.skip("needs the real corpora: set DSDM_CORPORA to their folder")
    return folder


@pytest.fixture(scope="session")
def sm():
    if not spacy.util.is_package("en_core_web_sm"):
        pytest.skip("needs en_core_web_sm: run scripts/install_peer.py")
    return spacy.load("en_core_web_sm")


@pytest.fixture
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_chunker")
    return nlp


@pytest.fixture(scope="session")
def vocab():
    return spacy.blank("en").vocab


@pytest.fixture
def sample(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "train.conll", vocab)


@pytest.fixture
def read(tmp_path, vocab):
    """Reads text or bytes as a corpus file."""

    def read(content, name="corpus.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return spacy_dsdm.read_corpus(path, vocab, **options)

    return read
