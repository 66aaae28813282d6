"""The entities of a DXF drawing, with its blocks put in place."""

import io
import logging
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf import recover, transform
from ezdxf.audit import AuditError
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFValueError
from ezdxf.path import make_path

from pitviz.model.caveats import Caveat, caution
from pitviz.readers.text.decoding import Report, load_text
from pitviz.support.errors import Cancelled, InputError

MAX_BLOCK_DEPTH = 32  # blocks within blocks
MAX_REPEATED = 2_000_000  # the entities and vertices that repeated blocks may add to a drawing

_REPORT_EVERY = 500  # entities
_ENTITIES = re.compile(rb"^ *2\nENTITIES\n", re.MULTILINE)
_END = re.compile(rb"^ *0\n(?:ENDSEC|EOF)$", re.MULTILINE)

# Without a handler, ezdxf's remarks on a faulty file would be printed among pitviz's own.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Drawn(NamedTuple):
    entity: Any  # in world coordinates, and on the layer that a CAD program shows it on
    is_hidden: bool  # It is invisible, or its layer is frozen or off.


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """Turn whatever ezdxf raises for a faulty file, which can be any error, into a refusal."""
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:
        raise _damaged(path) from error


class Drawing:
    def __init__(self, path: Path, report: Report) -> None:
        self._path, self._report = path, report
        self.warnings: list[Caveat] = []  # complete once ``drawn`` has run to its end
        self._sizes: dict[str, tuple[int, int]] = {}
        self._size_as_stored = 0
        with refusing_damage(path):
            self._document = self._load()
            layers = {layer.dxf.name.casefold(): layer for layer in self._document.layers}
            self._frozen = {name for name, layer in layers.items() if layer.is_frozen()}
            self._hidden = self._frozen | {name for name, layer in layers.items() if layer.is_off()}
            self._spellings = {name: layer.dxf.name for name, layer in layers.items()}
            self._check_expansion()

    def drawn(self) -> Iterator[Drawn]:
        """Yield each entity of the model space, with every block replaced by what it holds."""
        with refusing_damage(self._path):
            for count, drawn in enumerate(self._expand(self._document.modelspace(), "0", False)):
                if count % _REPORT_EVERY == 0:
                    self._report()
                yield drawn

    def _load(self) -> Any:
        with suppress(Exception):
            return readfile(self._path)
        # Many packages write less than the standard asks, and editors change the text.
        try:
            pieces = load_text(self._path, self._report).pieces
        except InputError:
            if self._path.is_file():
                raise _damaged(self._path) from None
            raise
        text = re.sub(rb"[ \t\r]+\n", b"\n", b"".join(piece.data for piece in pieces))
        start = _ENTITIES.search(text)
        if not start or not _END.search(text, start.end()):
            raise _damaged(self._path)
        document, audit = recover.read(io.BytesIO(text))
        for fault in (*audit.errors, *audit.fixes):
            if fault.code == AuditError.INVALID_FLOATING_POINT_VALUE:
                self._warn(f"has a damaged number, so check its shapes. {fault.message}")
                break
        return document

    def _warn(self, fault: str) -> None:
        if (
            warning := caution("A drawing was read in part", f"{self._path.name} {fault}")
        ) not in self.warnings:
            self.warnings.append(warning)

    def _check_expansion(self) -> None:
        size, _ = self._size_of(self._document.modelspace(), 0)
        if size - self._size_as_stored > MAX_REPEATED:
            raise InputError(
                f"{self._path.name} repeats its blocks into more than {MAX_REPEATED:,} entities "
                "and vertices, which is the limit. Save only the layers that you need."
            )

    def _size_of(self, entities: Iterable[Any], depth: int) -> tuple[int, int]:
        """Return how many entities and vertices these expand to, and how deep their blocks go."""
        total = deepest = 0
        for entity in entities:
            size = 1 + _count_vertices(entity)
            self._size_as_stored += size
            if entity.dxftype() == "INSERT":
                name = entity.dxf.name
                if name not in self._sizes and depth < MAX_BLOCK_DEPTH:
                    self._sizes[name] = self._size_of(self._block_of(entity), depth + 1)
                held, levels = self._sizes.get(name, (0, MAX_BLOCK_DEPTH))
                if depth + levels >= MAX_BLOCK_DEPTH:
                    raise InputError(
                        f'{self._path.name}: the block "{name}" holds itself, or blocks are nested '
                        f"more than {MAX_BLOCK_DEPTH} deep. Explode the blocks, and save it again."
                    )
                copies = entity.dxf.row_count * entity.dxf.column_count if entity.mcount > 1 else 1
                size, deepest = (size + held) * abs(copies), max(deepest, levels + 1)
            total += size
        return total, deepest

    def _block_of(self, insert: Any) -> Any:
        name, block = insert.dxf.name, insert.block()
        if block is None:
            raise InputError(
                f'{self._path.name} uses a block "{name}" that it does not hold. Export it again.'
            )
        if block.block.is_xref and not len(block):
            self._warn(f'refers to another drawing, "{name}", which was not read. Bind it in.')
        return block

    def _expand(
        self, entities: Iterable[Any], outer: str, is_hidden: bool, moves: tuple[Any, ...] = ()
    ) -> Iterator[Drawn]:
        """``outer`` is the layer of the INSERT that holds these entities, and ``moves`` are the
        matrices that put them in place, innermost first.
        """
        for entity in entities:
            if not entity.dxf.is_supported("layer"):  # ezdxf does not know this kind of entity
                kind = entity.dxftype()[:40]
                self._warn(f"has entities of the kind {kind}, which were not read. Explode them.")
                continue
            layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
            plain = layer.casefold()  # DXF ignores the case of a layer's name.
            layer = self._spellings.setdefault(plain, layer)
            is_unseen = is_hidden or bool(entity.dxf.get("invisible", 0))
            if entity.dxftype() != "INSERT":
                for placed in _moved(entity, moves):
                    if placed.dxf.layer != layer:
                        placed.dxf.unprotected_set("layer", layer)
                    yield Drawn(placed, is_unseen or plain in self._hidden)
                continue
            # A frozen layer hides the whole block. One that is off hides only what is on it.
            for copy in entity.multi_insert() if entity.mcount > 1 else (entity,):
                self._report()
                held = (each for each in copy.block() if each.dxftype() != "ATTDEF")
                inner = _preceded(moves, copy.matrix44())
                yield from self._expand(held, layer, is_unseen or plain in self._frozen, inner)


def _preceded(moves: tuple[Any, ...], first: Any) -> tuple[Any, ...]:
    """Put a move before the others. It stays apart from an uneven scaling, since together they
    could make a shear, which ezdxf applies wrongly to blocks and arcs.
    """
    if moves:
        scales = [axis.magnitude for axis in (moves[0].ux, moves[0].uy, moves[0].uz)]
        if math.isclose(min(scales), max(scales)):
            return (first * moves[0], *moves[1:])
    return (first, *moves)


def _moved(entity: Any, moves: tuple[Any, ...]) -> list[Any]:
    """Return the entity in its place. An uneven scaling breaks a polyline with arcs into pieces."""
    pieces = [entity]
    for move in moves:
        _, pieces = transform.copies(pieces, move)
    return pieces


def vertices_of(entity: Any) -> list[tuple[float, ...]]:
    """Return the points of a point or a line. A faulty entity raises ``DXFError``."""
    try:
        kind = entity.dxftype()
        if kind == "POINT":
            return [entity.dxf.location.xyz]
        is_line = kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
        if is_line or kind in ("LINE", "LWPOLYLINE", "SPLINE"):
            return _flattened(make_path(entity))
    except MemoryError:
        raise
    except Exception as error:
        raise DXFValueError(str(error)) from error
    return []


def _flattened(line: Any) -> list[tuple[float, ...]]:
    gap = 0.5
    if line.has_curves:
        # A damaged number can make a curve so large that a fixed gap would never be reached.
        reach = float(np.abs([vertex.xyz for vertex in line.control_vertices()]).max())
        if not reach < 1e100:
            raise ValueError("A curve has no finite size.")
        gap = max(gap, reach * 1e-8)
    return [vertex.xyz for vertex in line.flattening(gap)]


def _count_vertices(entity: Any) -> int:
    kind = entity.dxftype()
    if kind in ("LWPOLYLINE", "POLYLINE"):
        return len(entity)
    if kind == "SPLINE":
        return len(entity.control_points) + len(entity.fit_points)
    if kind in ("HATCH", "MPOLYGON"):
        return sum(
            len(getattr(ring, "vertices", None) or getattr(ring, "edges", ()))
            for ring in entity.paths
        )
    return len(entity.vertices) if kind == "MESH" else 0


def _damaged(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut off, or is not a DXF file. Export it again.")
