"""The `dsdm_parser` component."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from ..errors import RuleFileError
from ..io.atomic import replacing
from ..lang.schemes import SPACY
from ..tasks.parsing.model import Parser
from ..tasks.parsing.rule_file import format_rules, parse_rules
from ..tasks.parsing.rules import Rule
from ..tasks.parsing.task import Parsing, check_width  # noqa: F401  Old pickles name it here.
from .pipe import Setting
from .trainable import Component

RULE_FILE = "rules.txt"


class DsdmParser(Component[Parser]):
    """Sets `head` and `dep_`."""

    task_type = Parsing
    beam_width = Setting[int]()
    overwrite = Setting[bool]()
    scheme = Setting[str]()

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(SPACY)) if self.scheme == "spacy" else super().labels

    @property
    def rules(self) -> str:
        """The text of the rule file. Assign to it to change the rules."""
        return format_rules(self.weights.rules if self.weights else ())

    @rules.setter
    def rules(self, text: str) -> None:
        self.use_rules(parse_rules(text, "The rules"), "The rules")

    def use_rules(self, rules: tuple[Rule, ...], name: str) -> None:
        """name: what to call them in an error."""
        weights = self.own_weights()
        try:
            self.weights = replace(weights, rules=rules)
        except ValueError as error:
            raise RuleFileError(f"{name}, {error}.") from None

    def to_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        super().to_disk(path, exclude=exclude)
        with replacing(Path(path, RULE_FILE)) as draft:
            draft.write_text(self.rules, "utf-8")

    def from_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> "DsdmParser":
        """The rule file, which may have been edited, replaces the rules saved with the weights."""
        from ..io.decoding import TextFile  # Annotating never needs the readers.

        super().from_disk(path, exclude=exclude)
        file = Path(path, RULE_FILE)
        if self._own and file.exists() and "model" not in exclude:
            text = TextFile.decode(str(file), file.read_bytes()).text
            self.use_rules(parse_rules(text, str(file)), str(file))
        return self
