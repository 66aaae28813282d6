"""Plain values as JSON and arrays, which can be hashed or stored without a pickle.

A plain value is made of dataclasses, named tuples, tuples, mappings, numbers, text and arrays.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import Field, fields, is_dataclass
from io import BytesIO
from typing import Any, get_args, get_type_hints
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from pitviz.model.caveats import Caveat, Cure, Severity
from pitviz.support.size_limits import MAX_KEPT_BYTES


def fingerprint(value: object) -> str:
    """Return a SHA-256 that is the same for equal values. So 1 and 1.0 have the same one."""
    arrays: list[NDArray[Any]] = []
    text = json.dumps(_flattened(value, arrays, as_compared=True))
    alike = json.loads(text, parse_int=float, parse_float=lambda number: float(number) + 0.0)
    forms = [(array.dtype.str, array.shape) for array in arrays]
    digest = hashlib.sha256(json.dumps([alike, forms]).encode())
    for array in arrays:
        digest.update(array.ravel().data)
    return digest.hexdigest()


def size_of(value: object) -> int:
    """Return about how many bytes the value takes before it is compressed."""
    arrays: list[NDArray[Any]] = []
    return len(json.dumps(_flattened(value, arrays))) + sum(array.nbytes for array in arrays)


def pack(value: object) -> bytes:
    """Return the value as a compressed .npz file. Its first array is JSON that names the rest."""
    arrays: list[NDArray[Any]] = []
    text = json.dumps({"value": _flattened(value, arrays), "sha256": fingerprint(value)})
    file = BytesIO()
    np.savez_compressed(file, np.frombuffer(text.encode(), np.uint8), *arrays, allow_pickle=False)
    return file.getvalue()


def unpack(packed: bytes, holder: type) -> Any:
    """Return the value that was packed, or raise an exception if the bytes are not whole.

    Only ``holder``, and the classes that its fields are declared to hold, are ever made.
    """
    with ZipFile(BytesIO(packed)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 2 * MAX_KEPT_BYTES:
            raise ValueError("It is larger than anything that is ever packed.")
    with np.load(BytesIO(packed), allow_pickle=False) as file:
        text, *arrays = (file[f"arr_{at}"] for at in range(len(file.files)))
    found = json.loads(text.tobytes())
    value = _rebuilt(found["value"], arrays, _classes_in(holder, {}))
    if fingerprint(value) != found["sha256"]:
        raise ValueError("It is not the value that was packed.")
    return value


def _field_names(kind: Any) -> tuple[str, ...] | None:
    """Return the fields of a dataclass or a named tuple, or None for any other type."""
    if not isinstance(kind, type):
        return None
    if is_dataclass(kind):
        return tuple(field.name for field in fields(kind))
    return getattr(kind, "_fields", None)


def _counts(field: Field[Any], holder: Any) -> bool:
    value = getattr(holder, field.name)
    is_default = not isinstance(value, np.ndarray) and value == field.default
    return field.compare and not is_default


def _flattened(value: Any, arrays: list[NDArray[Any]], as_compared: bool = False) -> Any:
    """Return the value as JSON can hold it. Its arrays are added to ``arrays``, and numbered.

    With ``as_compared``, a dataclass's fields are left out if they are not compared or have their
    defaults. So a setting that a later release adds changes no fingerprint until it is used. A
    warning then counts as its text.
    """
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Caveat) and not as_compared:
        whole = int(value.severity), value.headline, str(value), *value.cures
        return {"caveat": _flattened(whole, arrays)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return {"array": len(arrays) - 1}
    if (names := _field_names(type(value))) is not None:
        if as_compared and is_dataclass(value):
            names = tuple(own.name for own in fields(value) if _counts(own, value))
        parts = {name: _flattened(getattr(value, name), arrays, as_compared) for name in names}
        return {"class": type(value).__name__, "fields": parts}
    if isinstance(value, Mapping):
        return {"mapping": _flattened(tuple(value.items()), arrays, as_compared)}
    if isinstance(value, tuple | list):
        return [_flattened(part, arrays, as_compared) for part in value]
    raise TypeError(f"A {type(value).__name__} is not a plain value.")


def _rebuilt(flat: Any, arrays: Sequence[NDArray[Any]], classes: Mapping[str, type]) -> Any:
    if isinstance(flat, list):
        return tuple(_rebuilt(part, arrays, classes) for part in flat)
    if not isinstance(flat, dict):
        return flat
    if "array" in flat:
        return arrays[flat["array"]]
    if "caveat" in flat:
        severity, *rest = _rebuilt(flat["caveat"], arrays, _classes_in(Cure, {}))
        return Caveat(Severity(severity), *rest)
    if "mapping" in flat:
        return dict(_rebuilt(flat["mapping"], arrays, classes))
    parts = {name: _rebuilt(part, arrays, classes) for name, part in flat["fields"].items()}
    return classes[flat["class"]](**parts)


def _classes_in(hint: Any, found: dict[str, type]) -> dict[str, type]:
    """Add to ``found`` every dataclass and named tuple that a value of this type can hold."""
    inner = get_args(hint)
    if _field_names(hint) is not None and hint.__name__ not in found:
        found[hint.__name__] = hint
        inner = tuple(get_type_hints(hint).values())
    for part in inner:
        _classes_in(part, found)
    return found
