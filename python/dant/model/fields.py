"""The fields of a problem, a profile or a vehicle type, as their classes declare them."""

import dataclasses
from collections.abc import Iterable, Sequence, Sized
from typing import Any, NamedTuple, get_type_hints

import numpy as np


class Feature(NamedTuple):
    """Annotates a field that the paper's model lacks, with the name that messages give it."""

    name: str


def used_fields(record: Any) -> dict[str, Any]:
    """The fields of a dataclass or a named tuple that differ from their defaults. A field without
    a default is unused if it is None, false, zero or empty."""
    values = ((name, getattr(record, name), default) for name, default in _defaults(record).items())
    return {name: value for name, value, default in values if _differs(value, default)}


def used_features(records: Sequence[Any]) -> list[str]:
    """The features that any of the records uses, in the order of the fields. The records are of
    one class."""
    used = {name for record in records for name in used_fields(record)}
    hints = get_type_hints(type(records[0]), include_extras=True) if records else {}
    notes = (note for name in hints if name in used for note in _annotations(hints[name]))
    return [note.name for note in notes if isinstance(note, Feature)]


def _annotations(hint: Any) -> Iterable[object]:
    return getattr(hint, "__metadata__", ())


def _defaults(record: Any) -> dict[str, Any]:
    if not dataclasses.is_dataclass(record):
        return {
            name: record._field_defaults.get(name, dataclasses.MISSING) for name in record._fields
        }
    return {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in dataclasses.fields(record)
    }


def _differs(value: Any, default: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size > 0
    if default is dataclasses.MISSING:
        return bool(value)
    return value != default and not (_is_empty(value) and _is_empty(default))


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, Sized) and len(value) == 0)
