"""Learns a topic vector for each synset and word, from WordNet's glosses and relations.

A synset is first the words of its own gloss and its relatives'. Those are reduced by a truncated
singular value decomposition, and then spread over the graph of relations and gloss mentions.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scripts.corpora.wordnet_files import WordNet
from spacy_dsdm.kernels.senses.topics import DIMENSIONS, MAX_WEIGHT
from spacy_dsdm.tasks.senses.inventory import Inventory

Matrix = Any
Dense = NDArray[np.float32]

FIRST_DIMENSIONS = 384
# The commonest words get vectors of their own. The others share the nearest that is stored.
OWN_VECTORS = 12_000
# In standard deviations. Sixteen such steps cover a dimension.
STEP = 0.42


def _matrix(rows: Any, columns: Any, shape: tuple[int, int], values: Any = None) -> Matrix:
    """Without values, every cell that is named holds 1."""
    cells = np.ones(len(rows)) if values is None else values
    matrix = sparse.csr_matrix((cells.astype(np.float32), (rows, columns)), shape)
    return matrix.sign() if values is None else matrix


def _normalise(matrix: Matrix, power: int = 1) -> Matrix:
    sizes = np.asarray(matrix.power(power).sum(axis=1)).ravel() ** (1 / power)
    return (sparse.diags(1 / np.maximum(sizes, 1e-9)) @ matrix).tocsr()


def _strongest(matrix: Matrix, count: int) -> Matrix:
    cells = matrix.tocsr().tocoo()
    order = np.lexsort((-cells.data, cells.row))
    kept = order[np.arange(len(order)) - cells.row.searchsorted(cells.row) < count]
    return _matrix(cells.row[kept], cells.col[kept], matrix.shape, cells.data[kept])


def _unit(vectors: Dense) -> Dense:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)


def _reduce(vectors: Dense, size: int, flattening: float) -> Dense:
    """The main directions, each divided by its variance to the power `flattening`."""
    variances, directions = np.linalg.eigh((vectors.T @ vectors).astype(np.float64))
    return vectors @ (directions / variances**flattening)[:, ::-1][:, :size].astype(np.float32)


def _decompose(matrix: Matrix, random: np.random.Generator) -> Dense:
    """By randomised subspace iteration: Halko, Martinsson and Tropp 2011."""
    size, transposed = FIRST_DIMENSIONS + 16, matrix.T.tocsr()
    basis = random.standard_normal((matrix.shape[1], size), np.float32)
    for _ in range(2):
        basis = _reduce(transposed @ _reduce(matrix @ basis, size, 0.5), size, 0.5)
    return _reduce(matrix @ basis, FIRST_DIMENSIONS, 0.25)


def _centre(vectors: Dense) -> Dense:
    return _unit(vectors - vectors.mean(axis=0))


def learn_topics(
    wordnet: WordNet, inventory: Inventory, definitions: NDArray[Any], examples: NDArray[Any]
) -> dict[str, NDArray[Any]]:
    """Knowledge's arrays. The last two arguments pair synsets with the entries they mention."""
    n_synsets, n_entries = len(wordnet.synsets), len(inventory.sizes)
    lemmas = [key.partition("%")[0] for key in inventory.names.take(inventory.starts[:-1])]
    # A word is a lemma in any part of speech, as glosses are fragments that taggers misread.
    words = np.unique(lemmas, return_inverse=True)[1]
    shape = n_synsets, words.max() + 1
    own, defined, shown = (
        _matrix(synsets, words[entries], shape)
        for synsets, entries in ((inventory.synsets, inventory.entries), definitions, examples)
    )
    mentions = np.asarray((own + defined + shown).sum(axis=0)).ravel()
    rarity = np.log(n_synsets / (mentions + 10)).astype(np.float32)
    glosses = _normalise((own + defined + shown / 2) @ sparse.diags(rarity), 2)

    pointers = np.array([(i, to) for i, s in enumerate(wordnet.synsets) for _, to in s.pointers]).T
    relations = _matrix(pointers.ravel(), pointers[::-1].ravel(), (n_synsets, n_synsets))
    damping = sparse.diags((np.asarray(relations.sum(axis=1)).ravel() + 1) ** -0.5)
    extended = glosses + 2 * _strongest(_normalise(relations @ damping) @ glosses, 80)
    random = np.random.default_rng(0)
    vectors = _centre(_decompose(_strongest(_normalise(extended, 2), 64), random))

    ranks = np.arange(len(inventory.entries)) - inventory.starts[inventory.entries]
    prior = inventory.counts + 1 / (ranks + 1)
    meanings = _normalise(
        _matrix(inventory.entries, inventory.synsets, (n_entries, n_synsets), prior)
    )
    definers, entries = definitions
    mentioned = _matrix(definers, entries, (n_synsets, n_entries), rarity[words[entries]])
    links = mentioned @ _strongest(meanings, 2)
    graph = _normalise(relations + (links + links.T) / 10)
    vectors = _centre(vectors + graph @ (vectors + graph @ vectors))
    vectors = _centre(_reduce(vectors, DIMENSIONS, 0.25))
    # Turned at random, the dimensions have like variances, and so suit one scale.
    vectors = vectors @ np.linalg.qr(random.standard_normal((DIMENSIONS,) * 2, np.float32))[0]

    senses = _normalise(_matrix(words[inventory.entries], inventory.synsets, shape[::-1], prior))
    word_vectors = _unit(_unit(senses @ vectors) + _unit(glosses.T @ vectors))
    commonness = mentions + np.bincount(words[inventory.entries], inventory.counts)
    stored = _store(inventory, vectors, word_vectors, np.argsort(-commonness, kind="stable"))
    weights = np.ceil(MAX_WEIGHT * (rarity / rarity.max()) ** 1.5 - 0.5).astype(np.uint8)
    return stored | {"word_rows": stored["word_rows"][words], "word_weights": weights[words]}


def _store(
    inventory: Inventory, synsets: Dense, words: Dense, commonest: Any
) -> dict[str, NDArray[Any]]:
    """A synset needs a vector only if it is ever one of several candidates."""
    rivals = np.unique(inventory.synsets[inventory.sizes[inventory.entries] > 1])
    kept = np.vstack([synsets[rivals], words[np.sort(commonest[:OWN_VECTORS])]])
    synset_rows = np.zeros(len(synsets), np.int32)
    synset_rows[rivals] = np.arange(len(rivals))
    word_rows = np.concatenate(
        [(part @ kept.T).argmax(axis=1) for part in np.array_split(words, 400)]
    )
    steps = np.rint(kept / (STEP * kept.std())).clip(-7, 7).astype(np.int8) + 8
    low, high = np.split(steps.astype(np.uint8), 2, axis=1)
    return {
        "vectors": low | high << 4,
        "word_rows": word_rows.astype(np.int32),
        "synset_rows": synset_rows,
    }
