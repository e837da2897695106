"""The names of tags that a Hugging Face dataset stores as numbers."""

from pathlib import Path
from typing import Any

from ....io.decoding import TextFile
from ....io.json_values import json_values
from .reader import Options, read_companion

INFO_FILES = ("dataset_info.json", "dataset_infos.json")
LIST_FILES = ("labels.json", "label.json")

Names = dict[int, Any]


def described_names(features: Any, key: str) -> Names:
    """A column is described as a list of a class, or as a sequence with a class as its feature."""
    column = _member(features, key)
    feature = column[0] if isinstance(column, list) and column else _member(column, "feature")
    names = _member(feature, "names")
    return dict(enumerate(names)) if isinstance(names, list) else {}


def names_beside(file: TextFile, key: str, options: Options, may_be_listed: bool) -> Names:
    """may_be_listed: whether a bare list of names, which names no column, is for this one."""
    for name in INFO_FILES + LIST_FILES * may_be_listed:
        if companion := read_companion(Path(file.name).with_name(name), options):
            values = [value for _, value in json_values(companion)]
            if names := _from_info(values, key) if name in INFO_FILES else _from_list(values):
                return names
    return {}


def _member(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _from_info(values: list[Any], key: str) -> Names:
    """A file that describes several configurations serves only if they agree."""
    infos = [one for info in values if isinstance(info, dict) for one in (info, *info.values())]
    found = list(filter(None, (described_names(_member(one, "features"), key) for one in infos)))
    return found[0] if found and all(names == found[0] for names in found) else {}


def _from_list(values: list[Any]) -> Names:
    """A list of names, or a mapping between names and numbers in either direction."""
    if len(values) != 1 or not isinstance(values[0], dict):
        return dict(enumerate(values))
    pairs = [(b, a) if type(b) is int else (a, b) for a, b in values[0].items()]
    return {int(n): name for n, name in pairs if str(n).isdecimal() and len(str(n)) < 10}
