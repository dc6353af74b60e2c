"""Arrays as bare pointers.

numba passes an array as seven words, and checks each index for a minus sign. With a shop of some twenty arrays handed
to every function, that costs more than the work.
"""

import operator
from typing import Any

from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable


class Bare(types.Type):  # type: ignore[misc]
    """The first element of a flat array. It can be indexed, and has no length."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Bare({dtype})")


def _pointer_model(manager: Any, bare: Bare) -> Any:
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


def _made_bare(_typing: Any, arrays: Any) -> Any:
    """Return a named tuple of flat arrays, with a pointer in place of each."""
    result = types.NamedTuple([Bare(array.dtype) for array in arrays], arrays.instance_class)

    def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pointers = [
            context.make_array(array)(context, builder, builder.extract_value(values[0], at)).data
            for at, array in enumerate(arrays)
        ]
        return context.make_tuple(builder, result, pointers)

    return result(arrays), build


def _highest_bit(_typing: Any, bits: Any) -> Any:
    """Return the place of the highest 1 in a word that is not 0."""

    def build(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        zeros = builder.ctlz(values[0], context.get_constant(types.boolean, True))
        return builder.xor(zeros, context.get_constant(types.int64, 63))

    return types.int64(types.int64), build


register_model(Bare)(_pointer_model)
type_callable(operator.getitem)(_type_of_get)
type_callable(operator.setitem)(_type_of_set)
lower_builtin(operator.getitem, Bare, types.Integer)(_get)
lower_builtin(operator.setitem, Bare, types.Integer, types.Any)(_set)
made_bare, highest_bit = intrinsic(_made_bare), intrinsic(_highest_bit)
