"""One step of arithmetic for a whole stack of cells, which numba cannot be led to by itself.

A stack is ``LANES`` cells of one column, one above another. A set of them is a mask, whose lowest
bit is the lowest cell. The code here is LLVM's portable vector code, so it gives the same answer on
every processor, and uses the processor's own table lookup where there is one.
"""

from typing import Any

from pitviz.support.jit import instruction

LANES = 16
CLASSES = 16  # entries in a table


@instruction
def lanes_reaching(
    _: Any, classes: Any, start: Any, paths: Any, first: Any, last: Any, tables: Any, row: Any
) -> Any:
    """Sum a table along a path from each cell of a stack, and compare the sums with two limits.

    The path is ``paths[first : last + 1]``, in steps from ``start`` within the bytes ``classes``.
    Each class on it picks a byte from ``tables[row]``, which counts once at the two ends and twice
    between them. Two limits of 16 bits follow the ``CLASSES`` bytes in that row. Return the masks
    of the sums that reach each limit. No index is checked.
    """
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    byte, short, index = ir.IntType(8), ir.IntType(16), ir.IntType(64)
    stack, sums = ir.VectorType(byte, LANES), ir.VectorType(short, LANES)
    masks = types.UniTuple(types.int64, 2)
    whole = types.int64
    signature = masks(classes, whole, paths, whole, whole, tables, whole)

    def write(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def load(argument: int, at: Any, kind: Any) -> Any:
            array = context.make_array(signature.args[argument])(context, builder, given[argument])
            return builder.load(builder.gep(array.data, [at]), align=1, typ=kind)

        start, first, last, row = given[1], given[3], given[4], given[6]
        row = builder.mul(row, index(CLASSES + 4))
        table = load(5, row, ir.VectorType(byte, CLASSES))

        def picked(at: Any) -> Any:
            step = builder.sext(load(2, at, ir.IntType(32)), index)
            found, entries = load(0, builder.add(start, step), stack), stack(None)
            for lane in map(index, range(LANES)):
                entry = builder.extract_element(table, builder.extract_element(found, lane))
                entries = builder.insert_element(entries, entry, lane)
            return builder.zext(entries, sums)

        between = cgutils.alloca_once_value(builder, sums(None))
        inner = builder.add(first, index(1)), last, index(1)
        with cgutils.for_range_slice(builder, *inner) as (at, _):
            builder.store(builder.add(builder.load(between), picked(at)), between)
        ends, twice = builder.add(picked(first), picked(last)), builder.load(between)
        total = builder.add(ends, builder.add(twice, twice))

        def reaching(offset: int) -> Any:
            limit = load(5, builder.add(row, index(offset)), short)
            alone = builder.insert_element(sums(None), limit, index(0))
            to_all = ir.VectorType(ir.IntType(32), LANES)(None)
            reached = builder.icmp_unsigned(
                ">=", total, builder.shuffle_vector(alone, alone, to_all)
            )
            return builder.zext(builder.bitcast(reached, ir.IntType(LANES)), index)

        return context.make_tuple(builder, masks, [reaching(CLASSES), reaching(CLASSES + 2)])

    return signature, write
