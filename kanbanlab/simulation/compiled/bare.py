"""A shop as one pointer, and its arrays as bare pointers.

numba passes an array as seven words, and checks each index for a minus sign. With a shop of some thirty arrays handed
to every function, that costs more than the work.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)
from numpy.typing import NDArray


class Bare(types.Type):  # type: ignore[misc]
    """The first element of a flat array. It can be indexed, and has no length."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Bare({dtype})")


class BareTuple(types.Type):  # type: ignore[misc]
    """A table with the address of each array of a named tuple. Its attributes are those arrays, made bare."""

    dtype = types.uintp

    def __init__(self, arrays: Any) -> None:
        self.members = {name: Bare(array.dtype) for name, array in zip(arrays.fields, arrays, strict=True)}
        super().__init__(f"BareTuple({arrays.instance_class.__name__})")


def _pointer_model(manager: Any, bare: Bare | BareTuple) -> Any:
    return models.PrimitiveModel(manager, bare, manager.lookup(bare.dtype).get_data_type().as_pointer())


def _type_of_get(_context: Any) -> Any:
    return lambda rows, index: rows.dtype if isinstance(rows, Bare) and isinstance(index, types.Integer) else None


def _type_of_set(_context: Any) -> Any:
    return lambda rows, index, value: types.none if isinstance(rows, Bare) else None


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [context.cast(builder, values[1], signature.args[1], types.intp)], inbounds=True)


def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.unpack_value(builder, signature.return_type, _address(context, builder, signature, values))


def _set(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    dtype = signature.args[0].dtype
    value = context.cast(builder, values[2], signature.args[2], dtype)
    context.pack_value(builder, dtype, value, _address(context, builder, signature, values))
    return context.get_dummy_value()


def addresses_of(arrays: Sequence[NDArray[Any]]) -> NDArray[np.uintp]:
    return np.array([array.ctypes.data for array in arrays], np.uintp)


def _made_bare(_typing: Any, arrays: Any, addresses: Any) -> Any:
    """Return what stands for a named tuple of flat arrays. `addresses` is what `addresses_of` gives for them."""

    def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return context.make_array(addresses)(context, builder, values[1]).data

    return BareTuple(arrays)(arrays, addresses), build


def _type_of_member(_template: Any, table: BareTuple, name: str) -> Bare | None:
    return table.members.get(name)


def _member(context: Any, builder: Any, table: BareTuple, pointer: Any, name: str) -> Any:
    place = context.get_constant(types.intp, list(table.members).index(name))
    kind = context.get_value_type(table.members[name])
    member = builder.load(builder.bitcast(builder.gep(pointer, [place], inbounds=True), kind.as_pointer()))
    # The table never changes, so the compiler need not read it again after each store.
    member.set_metadata("invariant.load", builder.module.add_metadata([]))
    return member


def _highest_bit(_typing: Any, bits: Any) -> Any:
    """Return the place of the highest 1 in a word that is not 0."""

    def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        zeros = builder.ctlz(values[0], context.get_constant(types.boolean, True))
        return builder.xor(zeros, context.get_constant(types.int64, 63))

    return types.int64(types.int64), build


register_model(Bare)(_pointer_model)
register_model(BareTuple)(_pointer_model)
infer_getattr(type("Members", (AttributeTemplate,), {"key": BareTuple, "generic_resolve": _type_of_member}))
lower_getattr_generic(BareTuple)(_member)
type_callable(operator.getitem)(_type_of_get)
type_callable(operator.setitem)(_type_of_set)
lower_builtin(operator.getitem, Bare, types.Integer)(_get)
lower_builtin(operator.setitem, Bare, types.Integer, types.Any)(_set)
made_bare, highest_bit = intrinsic(_made_bare), intrinsic(_highest_bit)
