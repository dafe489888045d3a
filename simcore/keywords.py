"""Options that several functions share, declared once."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, get_args, get_type_hints

P = ParamSpec("P")
T = TypeVar("T")


def spelt_out(function: Callable[P, T]) -> Callable[P, T]:
    """Turn ``**options: Unpack[Options]`` into keywords that default to None.

    So ``help`` lists them, typer makes flags of them, and any other keyword is refused.
    """
    signature = inspect.signature(function)
    *own, shared = signature.parameters.values()
    [options] = get_args(shared.annotation)
    keywords = [
        inspect.Parameter(name, shared.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in get_type_hints(options, include_extras=True).items()
    ]
    signature = signature.replace(parameters=[*own, *keywords])

    @wraps(function)
    def call(*arguments: P.args, **given: P.kwargs) -> T:
        for name in given.keys() - signature.parameters.keys():
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
        return function(*arguments, **given)

    vars(call)["__signature__"] = signature
    return call
