"""Named arrays that compiled code passes as one pointer.

numba takes a named tuple apart at every call, some eight words an array. With dozens of arrays that dominates both
the compiling and the calls. A bundle is read in the same way, ``day.distance[a, b]``, but costs one word to pass.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

_WORD = ir.IntType(64)


@dataclass(frozen=True, eq=False)
class Bundle:
    """Subclass as a frozen dataclass whose fields are bundles or C-ordered arrays.

    Compiled code sees a structured array of no dimensions as its one record.
    """

    @staticmethod
    def array_type(usual: Any) -> Any:
        """The numba type as which compiled code sees an array."""
        return usual

    @cached_property
    def _words(self) -> NDArray[np.int64]:
        """For each field its address, and then its shape."""
        words: list[int] = []
        for value in self._members().values():
            if isinstance(value, Bundle):
                words.append(value._address)
            elif value.flags.c_contiguous:
                words += [value.ctypes.data, *value.shape]
            else:
                raise ValueError("The arrays of a bundle must be contiguous.")
        return np.array(words, np.int64)

    @cached_property
    def _address(self) -> int:
        return int(self._words.ctypes.data)

    @cached_property
    def _numba_type_(self) -> Any:
        members = {
            name: value._numba_type_ if isinstance(value, Bundle) else self.array_type(numba.typeof(value))
            for name, value in self._members().items()
        }
        return _BundleType(type(self).__name__, tuple(members.items()))

    def _members(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, members: tuple[tuple[str, Any], ...]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.members


class _BundleModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, bundle: _BundleType) -> None:
        super().__init__(manager, bundle, _WORD.as_pointer())


class _BundleAttributes(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        member = dict(bundle.members).get(name)
        return member.dtype if getattr(member, "ndim", None) == 0 else member  # type: ignore[union-attr]


def _read_member(context: Any, builder: Any, bundle: _BundleType, words: Any, name: str) -> Any:
    index = [each for each, _ in bundle.members].index(name)
    first, member = sum(1 + getattr(each, "ndim", 0) for _, each in bundle.members[:index]), bundle.members[index][1]

    def word(offset: int, kind: Any) -> Any:
        value = builder.load(builder.bitcast(builder.gep(words, [_WORD(first + offset)]), kind.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it may be read once, before a loop
        return value

    if isinstance(member, _BundleType):
        return word(0, _WORD.as_pointer())
    if member.ndim == 0:
        return word(0, context.get_value_type(member.dtype))
    element = context.get_data_type(member.dtype)
    shape = [word(1 + axis, _WORD) for axis in range(member.ndim)]
    strides = [_WORD(context.get_abi_sizeof(element))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(member)(context, builder)
    populate_array(array, word(0, element.as_pointer()), shape, strides, strides[-1], meminfo=None)
    return array._getvalue()


def _from_python(_: _BundleType, bundle: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(bundle, "_address")
    pointer = call.builder.inttoptr(call.pyapi.long_as_longlong(address), _WORD.as_pointer())
    call.pyapi.decref(address)
    return NativeValue(pointer, is_error=call.pyapi.c_api_error())


register_model(_BundleType)(_BundleModel)
infer_getattr(_BundleAttributes)
lower_getattr_generic(_BundleType)(_read_member)
unbox(_BundleType)(_from_python)
