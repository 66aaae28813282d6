"""Writing small OMF 2 files, as the format's specification describes them."""

import gzip
import io
import json
import zipfile

import numpy as np
import polars as pl

SUB_BLOCK_FIELDS = [f"{f}_{axis}" for f in ("parent", "corner_min", "corner_max") for axis in "uvw"]


def write(path, *elements, **project):
    """Write the elements. Each data frame in them becomes an array of the archive."""
    members = {}

    def stored(frame):
        name = f"{len(members) + 1}.parquet"
        frame.write_parquet(data := io.BytesIO(), compression="gzip")
        members[name] = data.getvalue()
        return {"filename": name, "item_count": len(frame)}

    text = json.dumps({"elements": elements, **project}, default=stored)
    return pack(path, {**members, "index.json.gz": gzip.compress(text.encode(), mtime=0)})


def pack(path, members, method=zipfile.ZIP_STORED, version="2.0"):
    with zipfile.ZipFile(path, "w", method) as archive:
        archive.comment = f"Open Mining Format {version}".encode()
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return path


def unpack(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def frame(rows, names):
    return pl.DataFrame(np.asarray(rows).reshape(-1, len(names)), list(names), orient="row")


def attribute(name, values, kind="Number", location="Primitives", units="", **more):
    data = {"type": kind, "values": pl.DataFrame({kind.lower(): values}), **more}
    return {"name": name, "location": location, "units": units, "data": data}


def category(name, indices, names, location="Primitives", **more):
    indices, names = pl.Series(indices, dtype=pl.UInt32), pl.DataFrame({"name": names})
    return attribute(name, indices, "Category", location, names=names, **more)


def model(count, size, *attributes, name="Model", subblocks=None, **orient):
    geometry = {
        "type": "BlockModel",
        "orient": {"origin": (0, 0, 0), **orient},
        "grid": {"type": "Regular", "size": size, "count": count},
        "subblocks": subblocks,
    }
    return {"name": name, "geometry": geometry, "attributes": attributes}


def sub_blocks(rows, count=None):
    """Return regular sub-blocks if there is a count, and otherwise free-form ones."""
    listed = frame(rows, SUB_BLOCK_FIELDS).with_columns(pl.col("^parent.*$").cast(pl.UInt32))
    if count is None:
        corners = pl.col("^corner.*$").cast(pl.Float32)
        return {"type": "Freeform", "subblocks": listed.with_columns(corners)}
    return {"type": "Regular", "count": count, "subblocks": listed.cast(pl.UInt32)}


def mesh(name, points, links=None, **more):
    geometry = {"type": "PointSet", "vertices": frame(np.array(points, float), "xyz"), **more}
    if links is not None and len(links[0]) == 3:
        geometry |= {"type": "Surface", "triangles": frame(links, "abc").cast(pl.UInt32)}
    elif links is not None:
        geometry |= {"type": "LineSet", "segments": frame(links, "ab").cast(pl.UInt32)}
    return {"name": name, "geometry": geometry}


def composite(name, *elements):
    return {"name": name, "geometry": {"type": "Composite", "elements": elements}}
