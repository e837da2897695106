"""Our labels for `spacy.explain`, which has no way to register them."""

from spacy.glossary import GLOSSARY

from ..glossary import CHUNKS, DEPENDENCIES, ROLES, SUPERSENSES, qualify


def extend_glossary() -> None:
    """Adds only the labels that spaCy lacks."""
    roles = {p + role: qualify(p, text) for role, text in ROLES.items() for p in ("", "R-", "C-")}
    for label, text in (roles | SUPERSENSES | CHUNKS | DEPENDENCIES).items():
        GLOSSARY.setdefault(label, text)
