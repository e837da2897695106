"""Rounds the trained network, and writes it with the files that add its heads to the tasks."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch
import typer
from torch import Tensor

from scripts.weights import templates
from scripts.weights.encoder.network import OUTPUTS, WIDTH, ContextNetwork
from scripts.weights.encoder.train import CHECKPOINT
from scripts.weights.encoder.vocabulary import FEATURES, Vocabulary
from scripts.weights.students import save_state
from spacy_dsdm.encoder.model import KIND, VERSION
from spacy_dsdm.kernels.encoder.forward import MAX_WEIGHT
from spacy_dsdm.lang.en.tags import ENTITY_TYPES
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.models.weight_file import State, dump_weights
from spacy_dsdm.tasks.entities.model import Recogniser
from spacy_dsdm.tasks.entities.templates import NAME_TEMPLATES
from spacy_dsdm.tasks.parsing.model import new_labeller
from spacy_dsdm.tasks.parsing.task import Parsing
from spacy_dsdm.tasks.parsing.transitions import Beam, TransitionModel
from spacy_dsdm.tasks.senses.exclusions import find_odd_compounds
from spacy_dsdm.tasks.senses.task import wordnet
from spacy_dsdm.tasks.tagging.task import Tagging

# What one step of a byte is worth: in an embedding, in a state, and in the sum of two states.
INPUT_STEP, STATE_STEP, VECTOR_STEP = 1 / 32, 1 / 127, 2 / 127
# The tables of words and synsets lose nothing with so few steps, and then compress well.
WORD_STEPS, SYNSET_STEPS = 15, 7
# The tables beside a head begin empty. `update` and `distill` fill them.
RESIDUAL = Dsdm(margin=1, temperature=1, dropout=0.2, skip_markup=True)
# The score of one expected head, beside a perceptron's steps of 1; and the beam's reach, in heads.
ARC_WEIGHT, BEAM_REACH = 200.0, 0.25
# These three are tuned on development data: how much a sense's context counts beside its table,
# what makes their sum a probability, and what makes an entity's score one.
SENSE_WEIGHT, SENSE_SOFTENING, ENTITY_SOFTENING = 0.33, 0.82, 0.55


def quantise(rows: Tensor, steps: int) -> tuple[np.ndarray, np.ndarray]:
    scales = rows.abs().amax(1).clamp_min(1e-9) / steps
    return (rows / scales[:, None]).round().to(torch.int8).numpy(), scales.numpy()


def linear(weights: Tensor, biases: Tensor, step: float) -> State:
    rounded, scales = quantise(weights * step, MAX_WEIGHT)
    return {"weights": rounded, "scales": scales, "biases": biases.numpy()}


def encoder_state(network: ContextNetwork, vocabulary: Vocabulary) -> State:
    # The kernel's sigmoid is a tanh of half its input.
    halves = torch.tensor([0.5, 0.5, 1, 0.5]).repeat_interleave(WIDTH)
    layers = []
    for lstm, step in ((network.lower, INPUT_STEP), (network.upper, STATE_STEP)):
        for inward, recurrent, *biases in lstm.all_weights:
            bias = (biases[0] + biases[1]) * halves
            layers.append(linear(inward * halves[:, None], bias, step))
            layers.append(linear(recurrent * halves[:, None], 0 * bias, STATE_STEP))
    table, scales = quantise(network.words.table(), WORD_STEPS)
    state = {
        "version": VERSION, "features": list(FEATURES), "keys": vocabulary.keys, "table": table,
        "scales": scales, "layers": layers,
    }  # fmt: skip
    return {"name": f"en-{hashlib.sha256(dump_weights(KIND, state)).hexdigest()[:12]}", **state}


def context_states(network: ContextNetwork, encoder: str) -> dict[str, State]:
    """For each task."""
    parts = (
        one.split(list(OUTPUTS.values())) for one in (network.heads.weight, network.heads.bias)
    )
    factors = {"senses": SENSE_WEIGHT, "entities": ENTITY_SOFTENING}
    layers = {
        name: linear(weights * factors.get(name, 1), biases * factors.get(name, 1), VECTOR_STEP)
        for name, weights, biases in zip(OUTPUTS, *parts, strict=True)
    }

    def head(*names: str, **others: object) -> State:
        return {"context": {"encoder": encoder, "layers": {n: layers[n] for n in names}, **others}}

    synsets, scales = quantise(network.synsets.table(), SYNSET_STEPS)
    labels = torch.cat([network.labels.weight.T, network.labels.bias[None]]).numpy()
    tags = replace(RESIDUAL, templates=templates.TAGS).create(
        Tagging(context=False).bundled().model.spec
    )
    entities = Recogniser.untrained(replace(RESIDUAL, templates=NAME_TEMPLATES), ENTITY_TYPES, None)
    return {
        "tagger": {
            "extends": True,
            "model": _as_trained(tags.to_state()),
            **head("tags", "perfects"),
        },
        "parser": _empty_parser()
        | head("ends", sides=network.sides.numpy(), labels=labels, weight=ARC_WEIGHT),
        "wsd": {
            "extends": True,
            "bars_name_parts": True,
            "odd_compounds": find_odd_compounds(wordnet()),
            **head("senses", synsets=synsets, scales=scales, softening=SENSE_SOFTENING),
        },
        "ner": entities.to_state()
        | {"model": _as_trained(entities.model.to_state())}
        | head("entities"),
    }


def _as_trained(state: State) -> State:
    return state | {"weights": state["weights"] | {"trained": True}}


def _empty_parser() -> State:
    plain = Parsing(context=False).bundled()
    beam = Beam(
        width=4, update="max_violation", arc_labels=1, dropout=0.1, skip_markup=True,
        beam_threshold=BEAM_REACH * ARC_WEIGHT, templates=templates.ACTIONS,
    )  # fmt: skip
    labeller = new_labeller(RESIDUAL, len(plain.relations), templates.LABELS)
    own = {
        "settings": vars(beam),
        "weights": TransitionModel(beam, templates.ACTIONS).get_weights(),
        "labeller": _as_trained(labeller.to_state()),
    }
    return plain.to_state() | _as_trained(own)


@torch.no_grad()
def main(folder: Path, output: Path) -> None:
    vocabulary = Vocabulary(folder / "encoder")
    network = ContextNetwork(vocabulary).requires_grad_(False)
    network.load_state_dict(torch.load(folder / "encoder" / CHECKPOINT)["states"][0])
    state = encoder_state(network, vocabulary)
    save_state(KIND, state, output / f"{KIND}.dsdm")
    for task, own in context_states(network, state["name"]).items():
        save_state(task, own, output / f"{task}-context.dsdm")


if __name__ == "__main__":
    typer.run(main)
