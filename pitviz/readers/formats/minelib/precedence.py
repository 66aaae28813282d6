"""The precedence graph of a MineLib .prec file."""

from pathlib import Path

import numpy as np
import polars as pl

from pitviz.model.block_model import Graph
from pitviz.readers.formats.minelib.values import check_ids, load, unknown_id
from pitviz.readers.table import Table, first, quoted
from pitviz.readers.text.decoding import Piece, Report
from pitviz.readers.text.split_cells import word_lists
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError

_SHOWN = 8  # the most blocks of a cycle that a message lists


def read_graph(path: Path, ids: IntArray, upit: str, report: Report) -> Graph:
    """Read the graph between the model's rows, where row r is the block ``ids[r]``."""
    pieces, parts = load(path, report).pieces, []
    for done, piece in enumerate(pieces):
        report(done / len(pieces))
        parts.append(_parse(path.name, piece, len(ids), upit))
    entries = pl.concat(parts)
    table = Table(path.name, {}, entries["line"].to_numpy())
    blocks = entries["block"].to_numpy()
    check_ids(table, blocks, len(ids), upit)
    entry_of_row = np.argsort(blocks)[ids]
    needs = entries["needs"].gather(entry_of_row)
    report()
    counts = needs.list.len().to_numpy().astype(np.int64)
    heads = np.argsort(ids)[needs.explode().drop_nulls().to_numpy()]
    graph = Graph(np.append(0, counts.cumsum()), heads)
    report()
    if cycle := _find_cycle(graph):
        chain = [str(ids[row]) for row in cycle[:_SHOWN]]
        if len(cycle) > _SHOWN:
            chain.append("...")
        raise InputError(
            f"{table.place(entry_of_row[cycle[0]])}: the precedence has a cycle, in which block "
            f"{' needs '.join([*chain, chain[0]])}. Remove one of these arcs."
        )
    return graph


def _parse(name: str, piece: Piece, count: int, upit: str) -> pl.DataFrame:
    """Return the columns ``line``, ``block`` and ``needs``, which lists the blocks it needs."""
    words, numbers = pl.col("words"), pl.col("numbers")
    lines = word_lists(piece).filter(words.list.first().str.to_uppercase() != "EOF")
    lines = lines.with_columns(numbers=words.cast(pl.List(pl.Int64), strict=False))
    spoilt = numbers.list.drop_nulls().list.len() < words.list.len()
    for line, texts, parsed in lines.filter(spoilt).head(1).iter_rows():
        raise InputError(
            f"{name}, line {line}: {quoted(texts[parsed.index(None)])} is not a whole number. "
            "Correct it."
        )
    miscounted = numbers.list.get(1, null_on_oob=True).ne_missing(
        numbers.list.len().cast(pl.Int64) - 2
    )
    for line, _, parsed in lines.filter(miscounted).head(1).iter_rows():
        cause = "has no count of predecessors"
        if len(parsed) > 1:
            cause = f"lists {len(parsed) - 2} predecessors, but its count says {parsed[1]}"
        raise InputError(f"{name}, line {line}: block {parsed[0]} {cause}. Correct the line.")
    lines = lines.select("line", block=numbers.list.first(), needs=numbers.list.slice(2))
    needs = pl.col("needs")
    unknown = (needs.list.min() < 0) | (needs.list.max() >= count)
    for line, _, heads in lines.filter(unknown).head(1).iter_rows():
        head = next(head for head in heads if not 0 <= head < count)
        raise unknown_id(f"{name}, line {line}", head, count, upit)
    return lines


def _find_cycle(graph: Graph) -> list[int]:
    """Return rows that each need the next, while the last needs the first; or an empty list."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    count = len(graph.first) - 1
    tails = np.repeat(np.arange(count), np.diff(graph.first))
    arcs = csr_array(
        (np.ones(len(tails)), graph.heads, graph.first), shape=(count, count), copy=True
    )
    arcs.sum_duplicates()
    _, component = connected_components(arcs, connection="strong")
    arc = first(component[tails] == component[graph.heads])
    if arc is None:
        return []
    tail, head = int(tails[arc]), int(graph.heads[arc])
    _, reached_from = breadth_first_order(arcs, head)
    way_back = [tail]
    while way_back[-1] != head:
        way_back.append(int(reached_from[way_back[-1]]))
    return [tail, *reversed(way_back[1:])]
