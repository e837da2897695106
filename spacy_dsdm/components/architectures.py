"""The functions behind `@architectures = "spacy_dsdm.NAME.v1"`, found by entry point."""

from ..models.fitted import Dsdm


def build_dsdm(
    *,
    learn_rate: float = Dsdm.learn_rate,
    dropout: float = Dsdm.dropout,
    margin: float = Dsdm.margin,
    temperature: float = Dsdm.temperature,
    prune: float = Dsdm.prune,
    well_formed: bool = Dsdm.well_formed,
    seed: int = Dsdm.seed,
    templates: list[str] | None = None,
) -> Dsdm:
    return Dsdm(learn_rate, dropout, margin, temperature, prune, well_formed, seed, templates)
