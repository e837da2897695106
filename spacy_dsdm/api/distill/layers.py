"""What each component learns from a teacher's Docs."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from spacy.attrs import DEP, ENT_IOB, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc, SpanGroup
from spacy.util import filter_spans

from ...choices import require_choice
from ...doc.chunks import take_iterator
from ...errors import DsdmError
from ...lang import ENGLISH
from ...tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from ...tasks.parsing.task import UNSPECIFIED
from ...tasks.registry import CORE_TASKS, find_task
from ...tasks.senses.keys import describe_key

SPAN_KEYS = {"chunker": CHUNKS_KEY, "wsd": SENSES_KEY, "srl": ROLES_KEY}
STUDENTS = (*CORE_TASKS, "ner")
# Tables leave out their rarest labels, so a teacher of the same scheme has a few more.
MIN_SHARE_KNOWN = 0.97


@dataclass(frozen=True)
class TeacherLayers:
    components: Sequence[str]
    """In the order of a pipeline."""
    chunks: str
    """Where the teacher keeps what the chunker learns: spans, ents or noun_chunks."""

    def copy_chunks(self, doc: Doc, teacher: Language) -> None:
        """Put them where the chunker looks."""
        if "chunker" in self.components and self.chunks != "spans":
            take_iterator(doc, teacher.vocab)
            doc.spans[CHUNKS_KEY] = filter_spans(getattr(doc, self.chunks))

    def suit_bundled(self, component: str, docs: Sequence[Doc]) -> bool:
        """Whether the teacher's labels for that component are those of the bundled weights."""
        if component == "wsd":
            return all(describe_key(span.kb_id_) for doc in docs for span in doc.spans[SENSES_KEY])
        counts = Counter(label for doc in docs for label in _labels(component, doc))
        known = find_task(component)().bundled().labels
        if component == "chunker" and (self.chunks != "spans" or len(counts) < 2):
            return False
        return sum(counts[label] for label in known) > MIN_SHARE_KNOWN * counts.total()


def name_components(components: str | Sequence[str]) -> list[str]:
    names = components.split(",") if isinstance(components, str) else components
    chosen = [name.strip().removeprefix("dsdm_") for name in names]
    for name in chosen or [""]:
        require_choice("component", name, STUDENTS)
    return [name for name in STUDENTS if name in chosen]


def choose_layers(
    teacher: Language, sample: Doc, chosen: list[str] | None, ents: bool
) -> TeacherLayers:
    """From what the teacher wrote on a sample. By default: all that, or with `ents` the chunker."""
    chunks = "ents" if ents else "spans" if CHUNKS_KEY in sample.spans else "noun_chunks"
    written = [name for name in CORE_TASKS if _writes(teacher, sample, name, chunks)]
    finds_entities = _writes(teacher, sample, "chunker", "ents")
    for name in chosen or (["chunker"] if ents else written or ["tagger"]):
        if name not in written and not (name == "ner" and finds_entities):
            need = "entities" if name == "chunker" and ents else find_task(name).learns
            offers = [f"--components {','.join(written)}"] if written else []
            offers += ["--components chunker --ents"] if finds_entities and not ents else []
            raise DsdmError(
                f"The teacher does not write {need}, which the {name} must learn. Choose "
                f"{' or '.join(['another teacher', *offers])}."
            )
    components = chosen or (["chunker"] if ents else written)
    is_english = teacher.lang == ENGLISH
    if "srl" in components and not (is_english or {"tagger", "parser"} <= set(components)):
        raise DsdmError("Outside English, roles need tags and a parse: add tagger,parser.")
    return TeacherLayers(components, chunks)


def _writes(teacher: Language, sample: Doc, component: str, chunks: str) -> bool:
    if component == "tagger":
        return sample.has_annotation(TAG) or sample.has_annotation(POS)
    if component == "parser":
        return sample.has_annotation(DEP)
    if component != "chunker" or chunks == "spans":
        return SPAN_KEYS[component] in sample.spans
    if chunks == "ents":
        assigned = (teacher.get_pipe_meta(name).assigns for name in teacher.pipe_names)
        return sample.has_annotation(ENT_IOB) or any("doc.ents" in own for own in assigned)
    has_syntax = sample.has_annotation(DEP) and sample.has_annotation(POS)
    return has_syntax and take_iterator(sample, teacher.vocab)


def _labels(component: str, doc: Doc) -> list[str]:
    if component == "ner":
        return [entity.label_ for entity in doc.ents]
    if component in SPAN_KEYS:
        return [span.label_ for span in doc.spans[SPAN_KEYS[component]]]
    return [t.tag_ if component == "tagger" else t.dep_ for t in doc if not t.is_space]


def keep_known(component: str, doc: Doc, known: Collection[str]) -> None:
    """Weights that go on learning keep their labels, so the teacher's others are left out."""
    if component in ("chunker", "srl"):
        key = SPAN_KEYS[component]
        group = doc.spans[key]
        if len(kept := [span for span in group if span.label_ in known]) < len(group):
            doc.spans[key] = SpanGroup(doc, name=key, attrs=group.attrs, spans=kept)
    elif component == "ner":
        doc.set_ents([entity for entity in doc.ents if entity.label_ in known])
    elif component == "tagger":
        for token in (token for token in doc if token.tag_ not in known):
            token.tag = 0
    elif component == "parser":
        for token in (token for token in doc if token.dep_ not in known):
            general = token.dep_.partition(":")[0]
            token.dep_ = general if general in known else UNSPECIFIED
