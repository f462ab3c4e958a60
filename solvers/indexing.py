"""Arrays that are never indexed from their end.

numba tests every signed index for being negative, which is a tenth of the work in a flight. These arrays skip that.
"""

import operator
from dataclasses import dataclass
from typing import Any

from numba.core import types
from numba.extending import lower_builtin, models, register_model
from numba.np import arrayobj

from solvers.bundle import Bundle


@dataclass(frozen=True, eq=False)
class ForwardBundle(Bundle):
    """A bundle of such arrays."""

    @staticmethod
    def array_type(usual: Any) -> Any:
        return _Forward(usual)


class _Forward(types.Array):  # type: ignore[misc]
    def __init__(self, usual: Any) -> None:
        super().__init__(usual.dtype, usual.ndim, usual.layout, name=f"forward {usual}")

    def copy(self, *args: Any, **keywords: Any) -> "_Forward":
        return _Forward(super().copy(*args, **keywords))


def _unsigned(context: Any, builder: Any, kind: Any, index: Any) -> tuple[Any, Any]:
    if isinstance(kind, types.Integer):
        return types.uintp, context.cast(builder, index, kind, types.intp)
    axes = [_unsigned(context, builder, each, builder.extract_value(index, at))[1] for at, each in enumerate(kind)]
    kind = types.UniTuple(types.uintp, len(axes))
    return kind, context.make_tuple(builder, kind, axes)


def _lower(operation: Any, index_type: Any, usual: Any, *value_type: Any) -> None:
    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind, index = _unsigned(context, builder, signature.args[1], values[1])
        signature = signature.replace(args=(signature.args[0], kind, *signature.args[2:]))
        return usual(context, builder, signature, (values[0], index, *values[2:]))

    lower_builtin(operation, _Forward, index_type, *value_type)(lowered)


register_model(_Forward)(models.ArrayModel)
_lower(operator.getitem, types.Integer, arrayobj.getitem_arraynd_intp)
_lower(operator.getitem, types.BaseTuple, arrayobj.getitem_array_tuple)
_lower(operator.setitem, types.Integer, arrayobj.setitem_array, types.Any)
_lower(operator.setitem, types.BaseTuple, arrayobj.setitem_array, types.Any)
