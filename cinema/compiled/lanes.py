"""Sixteen numbers that a kernel handles as one, in the processor's vector units.

Lanes hold floats in single precision, words of 32 bits, or flags. The usual operators work on them,
and take a plain number as the same in every lane. The functions here exist only in compiled code.
"""

import inspect
import operator
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16
Lanes = Any

_BLOCK = 4
_FREEDOMS = ("contract", "arcp", "nsz")
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


_FLOATS, _WORDS, _FLAGS = map(_LanesType, (types.float32, types.uint32, types.boolean))


def _model(manager: Any, kind: _LanesType) -> Any:
    element = manager[kind.element].get_value_type()
    return models.PrimitiveModel(manager, kind, ir.VectorType(element, LANES))


register_model(_LanesType)(_model)


def _align_stack(builder: Any) -> None:
    """Otherwise lanes that spill from the registers straddle cache lines and pages, by chance."""
    attributes = builder.function.attributes
    attributes.alignstack = 4 * LANES
    attributes.add("noredzone")  # llvmlite writes the alignment only beside another attribute.


def _shuffled(builder: Any, value: Any, order: Sequence[int], more: Any = None) -> Any:
    """These elements of a vector, which `more` may continue."""
    _align_stack(builder)
    picks = ir.Constant(ir.VectorType(_INDEX, len(order)), list(order))
    return builder.shuffle_vector(value, value if more is None else more, picks)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: _LanesType) -> Any:
    if given == wanted:
        return value
    number = context.cast(builder, value, given, wanted.element)
    blank = ir.Constant(context.get_value_type(wanted), None)
    return _shuffled(builder, builder.insert_element(blank, number, _INDEX(0)), [0] * LANES)


def _binary(function: Any, emitters: dict[_LanesType, Any], result: Any = None) -> None:
    """`emitters` has the instruction for each kind of lanes that the function takes."""

    def typer(a: Any, b: Any) -> Any:
        kind = a if isinstance(a, _LanesType) else b
        is_taken = kind in emitters and all(
            x == kind or isinstance(x, types.Number) for x in (a, b)
        )
        return (result or kind) if is_taken else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = next(given for given in signature.args if isinstance(given, _LanesType))
        pairs = zip(values, signature.args, strict=True)
        return emitters[kind](builder, *(_as_lanes(context, builder, *p, kind) for p in pairs))

    type_callable(function)(lambda _: typer)
    for pair in list(product((_LanesType, types.Number), repeat=2))[:-1]:
        lower_builtin(function, *pair)(emit)


def _instruction(name: str, **options: Any) -> Any:
    return lambda builder, a, b: getattr(builder, name)(a, b, **options)


def _comparison(sign: str) -> Any:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _choice(sign: str) -> Any:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _define_operators() -> None:
    for name in ("add", "sub", "mul"):
        emitters = {_FLOATS: _instruction(f"f{name}", flags=_FREEDOMS), _WORDS: _instruction(name)}
        _binary(getattr(operator, name), emitters)
    _binary(operator.truediv, {_FLOATS: _instruction("fdiv", flags=_FREEDOMS)})
    _binary(operator.lshift, {_WORDS: _instruction("shl")})
    _binary(operator.rshift, {_WORDS: _instruction("lshr")})
    for name in ("and_", "or_"):
        _binary(getattr(operator, name), dict.fromkeys((_WORDS, _FLAGS), _instruction(name)))
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        _binary(getattr(operator, name), {_FLOATS: _comparison(sign)}, _FLAGS)


_define_operators()


def _primitive(result: Callable[..., Any]) -> Callable[[Any], Any]:
    """Turn a writer of instructions into a function. `result` gives the type of its result."""

    def define(emit: Any) -> Any:
        def function(*_: Any) -> Any:
            raise TypeError(f"{emit.__name__} works only in compiled code")

        function.__name__, function.__doc__ = emit.__name__, emit.__doc__
        type_callable(function)(lambda _: result)
        count = len(inspect.signature(result).parameters)
        lower_builtin(function, *[types.Any] * count)(emit)
        return function

    return define


def _pairwise(name: str, sign: str) -> Any:
    def function(a: Lanes, b: Lanes) -> Lanes:
        raise TypeError(f"{name} works only in compiled code")

    _binary(function, {_FLOATS: _choice(sign)})
    return function


least, most = _pairwise("least", "<"), _pairwise("most", ">")


def _kind_of(given: Any) -> _LanesType:
    if isinstance(given, _LanesType):
        return given
    return _FLOATS if isinstance(given, types.Float) else _WORDS


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any, count: int) -> Any:
    _align_stack(builder)
    start = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    vector = ir.VectorType(context.get_value_type(kind.dtype), count)
    return builder.bitcast(start, vector.as_pointer())


@_primitive(lambda number: _kind_of(number))
def spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """A number in every lane."""
    return _as_lanes(context, builder, values[0], signature.args[0], signature.return_type)


@_primitive(lambda array, start: _kind_of(array.dtype))
def load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Sixteen elements of a contiguous array, counted as if it were flat. Bytes become words."""
    address = _address(context, builder, signature.args[0], values[0], values[1], LANES)
    lanes = builder.load(address, align=1)
    is_narrow = signature.args[0].dtype == types.uint8
    return builder.zext(lanes, context.get_value_type(_WORDS)) if is_narrow else lanes


@_primitive(lambda array, places: _kind_of(array.dtype))
def gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The elements of a flat array at sixteen places, which are words."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    lanes = ir.Constant(context.get_value_type(signature.return_type), None)
    for lane in map(_INDEX, range(LANES)):
        place = builder.zext(builder.extract_element(values[1], lane), ir.IntType(64))
        lanes = builder.insert_element(lanes, builder.load(builder.gep(data, [place])), lane)
    return lanes


@_primitive(lambda array, start, lanes: types.none)
def save(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The reverse of `load`."""
    address = _address(context, builder, signature.args[0], values[0], values[1], LANES)
    is_narrow = signature.args[0].dtype == types.uint8
    lanes = (
        builder.trunc(values[2], ir.VectorType(ir.IntType(8), LANES)) if is_narrow else values[2]
    )
    builder.store(lanes, address, align=1)
    return context.get_dummy_value()


@_primitive(lambda array, start, flags, lanes: types.none)
def save_where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Like `save`, but elements keep their values where the flag is not set."""
    array, start, chosen, lanes = values
    kind = signature.args[0]
    lanes = _as_lanes(context, builder, lanes, signature.args[3], _kind_of(kind.dtype))
    before = builder.load(_address(context, builder, kind, array, start, LANES), align=1)
    # If LLVM sees that both places are the same, it makes a masked store, which takes many
    # times as long on AMD's processors. An empty piece of assembly hides that from it.
    start = builder.asm(ir.FunctionType(start.type, [start.type]), "", "=r,0", [start], False)
    address = _address(context, builder, kind, array, start, LANES)
    builder.store(builder.select(chosen, lanes, before), address, align=1)
    return context.get_dummy_value()


@_primitive(lambda array, start, lanes: types.none)
def save_half(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Store the first eight lanes."""
    address = _address(context, builder, signature.args[0], values[0], values[1], LANES // 2)
    builder.store(_shuffled(builder, values[2], list(range(LANES // 2))), address, align=4)
    return context.get_dummy_value()


@_primitive(lambda array, start, stride, lanes: types.none)
def save_block(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Store the lanes as four rows of four, each `stride` elements after the last."""
    array, start, stride, lanes = values
    for row in range(_BLOCK):
        address = _address(context, builder, signature.args[0], array, start, _BLOCK)
        part = _shuffled(builder, lanes, list(range(row * _BLOCK, (row + 1) * _BLOCK)))
        builder.store(part, address, align=4)
        start = builder.add(start, stride)
    return context.get_dummy_value()


@_primitive(lambda array, start, stride: _kind_of(array.dtype))
def load_block(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The reverse of `save_block`."""
    array, start, stride = values
    rows = []
    for _ in range(_BLOCK):
        address = _address(context, builder, signature.args[0], array, start, _BLOCK)
        rows.append(builder.load(address, align=4))
        start = builder.add(start, stride)
    top, bottom = (
        _shuffled(builder, one, range(LANES // 2), other) for one, other in (rows[:2], rows[2:])
    )
    return _shuffled(builder, top, range(LANES), bottom)


@_primitive(lambda first, second: first)
def pair_sums(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of two sets of words in a row, the sum of each two neighbors."""
    first, second = values
    return builder.add(*(_shuffled(builder, first, range(n, 2 * LANES, 2), second) for n in (0, 1)))


@_primitive(lambda words: _FLOATS)
def as_floats(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.sitofp(values[0], context.get_value_type(_FLOATS))


@_primitive(lambda flags, yes, no: _kind_of(yes if isinstance(yes, _LanesType) else no))
def where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """In each lane, the second argument if the flag is set and else the third."""
    pairs = zip(values[1:], signature.args[1:], strict=True)
    choices = (_as_lanes(context, builder, *pair, signature.return_type) for pair in pairs)
    return builder.select(values[0], *choices)


@_primitive(lambda floats: _FLOATS)
def root(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    name, vector = f"llvm.sqrt.v{LANES}f32", values[0].type
    known = builder.module.globals.get(name)
    function = known or ir.Function(builder.module, ir.FunctionType(vector, [vector]), name)
    return builder.call(function, values)


@_primitive(lambda floats: _WORDS)
def whole(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Floats that are not negative, rounded down to words."""
    return builder.fptosi(values[0], context.get_value_type(_WORDS))


@_primitive(lambda flags: types.int64)
def bits(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The flags as a number, with the first lane's in its lowest bit."""
    return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))


@_primitive(lambda number: _FLAGS)
def flags(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The reverse of `bits`."""
    low = context.cast(builder, values[0], signature.args[0], types.uint16)
    return builder.bitcast(low, context.get_value_type(_FLAGS))


@_primitive(lambda number: types.int64)
def lowest_bit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The number of the first lane that is set in some `bits`."""
    return builder.cttz(values[0], ir.IntType(1)(0))


def _reduced(builder: Any, value: Any, sign: str) -> Any:
    width = LANES
    while width := width // 2:
        halves = (list(range(first, first + width)) for first in (0, width))
        value = _choice(sign)(builder, *(_shuffled(builder, value, half) for half in halves))
    return builder.extract_element(value, _INDEX(0))


@_primitive(lambda floats: types.float32)
def lowest(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _reduced(builder, values[0], "<")


@_primitive(lambda floats: types.float32)
def highest(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _reduced(builder, values[0], ">")
