"""The kernels for ARM, cross-compiled and run in an emulator."""

import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import reference_encoder as reference
from helpers import ROOT
from reference_encoder import N_DISTANCES, floats, random_layer, random_vectors

COMPILER, EMULATOR = "aarch64-linux-gnu-gcc", "qemu-aarch64"
# As in setup.py. Without the last, GCC fuses ARM's multiplications and additions.
FLAGS = ["-O3", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]
SETS = {"neoverse-n1": ["dotprod", "neon", "plain"], "cortex-a53": ["neon", "plain"]}
PANEL = 64

pytestmark = pytest.mark.skipif(
    not (shutil.which(COMPILER) and shutil.which(EMULATOR)),
    reason="needs Debian's gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user",
)


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    program, source = tmp_path_factory.mktemp("arm") / "driver", Path(__file__).parent / "driver.c"
    headers = ROOT / "spacy_dsdm/kernels/encoder"
    subprocess.run([COMPILER, *FLAGS, "-static", "-I", headers, source, "-o", program], check=True)
    return program


@pytest.fixture(params=SETS)
def run(request, driver):
    """A kernel's outputs, with a row for each instruction set."""

    def run(kernel, dtype, numbers, *arrays):
        arrays = np.array(numbers, np.int32), *arrays
        content = b"".join(one.nbytes.to_bytes(4, "little") + one.tobytes() for one in arrays)
        command = [EMULATOR, "-cpu", request.param, driver, kernel]
        output = subprocess.check_output(command, input=content)
        return np.frombuffer(output, dtype).reshape(len(SETS[request.param]), -1)

    return run


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def packed(layer):
    weights = layer.weights.reshape(-1, PANEL, layer.weights.shape[1] // 4, 4).swapaxes(1, 2)
    return weights, -128 * layer.weights.sum(1, np.int32), layer.scales, layer.biases


def distinct(outputs):
    return {output.tobytes() for output in outputs}


@pytest.mark.parametrize("processor", SETS)
def test_a_processor_is_offered_the_sets_that_it_has(driver, processor):
    names = subprocess.check_output([EMULATOR, "-cpu", processor, driver], input="", text=True)
    assert names.split() == SETS[processor]


def test_embeddings(run, rng):
    table, scales = rng.integers(-127, 128, (9, 100), np.int8), floats(rng, 9, scale=0.02)
    rows = np.array([8, 0, 3, 3], np.int32)
    found = run("embed", np.uint8, [100, len(rows)], table, scales, rows)
    assert distinct(found) == {reference.embed(table, scales, rows).tobytes()}


@pytest.mark.parametrize("n_words", [1, 2, 4, 5, 9, 48])
def test_a_layer(run, rng, n_words):
    layer, vectors = random_layer(rng, 260, 2 * PANEL), random_vectors(rng, n_words, 260)
    layer.weights[:2], vectors[0, :130], vectors[0, 130:] = [[63], [-63]], 0, 255
    found = run("linear", np.float32, [260, 2 * PANEL, n_words], *packed(layer), vectors)
    assert distinct(found) == {reference.linear(layer, vectors).tobytes()}


def test_the_recurrence(run, rng):
    lengths = np.array([3, 1, 55, 9, 2, 9, 20, 4], np.int32)
    bounds, order = np.cumsum([0, *lengths], dtype=np.int32), (-lengths).argsort().astype(np.int32)
    layers = [random_layer(rng, n_in, 4 * 32) for n_in in (24, 32)]
    vectors = random_vectors(rng, bounds[-1], 24)
    arrays = *packed(layers[0]), *packed(layers[1]), vectors, bounds, order
    expected = [reference.both_ways(layers * 2, vectors[a:b]) for a, b in pairwise(bounds)]
    found = run("lstm", np.uint8, [24, 32, len(lengths)], *arrays)
    assert distinct(found) == {np.vstack(expected).tobytes()}


@pytest.mark.parametrize("n_words", [1, 16, 41])
def test_arcs(run, rng, n_words):
    ends = floats(rng, n_words, 2 * 10 + N_DISTANCES)
    found = run("arcs", np.float32, [ends.shape[1], 10, n_words], ends)
    unpadded = found.reshape(len(found), n_words, -1)[:, :, :n_words]
    assert distinct(unpadded) == {reference.arc_probabilities(ends, 10).tobytes()}


def test_labels(run, rng):
    arrays = *floats(rng, 3, 20), floats(rng, 21, PANEL)
    found = run("labels", np.float32, [20], *arrays)
    assert distinct(found) == {reference.label_scores(*arrays).tobytes()}
