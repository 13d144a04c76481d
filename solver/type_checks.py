"""Turns an argument of the wrong type into a TypeError that names it, at the door of each public call."""

import inspect
from collections.abc import Callable
from functools import wraps
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from pydantic import BaseModel


def checked(function: Callable[..., Any], module: str) -> Callable[..., Any]:
    """The function, with its arguments checked against their annotations.

    A function is pickled as its module and name, so `module` is the one that holds the checked function.
    """
    signature = inspect.signature(function, eval_str=True)
    wanted = {
        name: classes
        for name, parameter in signature.parameters.items()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        and parameter.annotation is not parameter.empty
        and (classes := _classes(parameter.annotation))
    }

    @wraps(function)
    def call(*positional: object, **named: object) -> object:
        try:
            arguments = signature.bind(*positional, **named).arguments
        except TypeError as error:
            raise TypeError(f"{function.__qualname__}(): {error}") from None
        for name, value in arguments.items():
            if name in wanted and not isinstance(value, wanted[name]):
                raise TypeError(f"{function.__qualname__}(): {_complaint(name, value, wanted)}")
        return function(*positional, **named)

    call.__module__ = module
    return call


def check_constructors(model: type) -> None:
    """Check the arguments of a model's own public class methods, such as `Simulation.of_run`."""
    for name, member in list(vars(model).items()):
        if isinstance(member, classmethod) and not name.startswith("_"):
            setattr(model, name, classmethod(checked(member.__func__, model.__module__)))


def _classes(annotation: Any) -> tuple[type, ...]:
    """The classes that an annotation allows; none if `isinstance` cannot judge it."""
    if get_origin(annotation) in (Union, UnionType):
        members = [_classes(each) for each in get_args(annotation)]
        return sum(members, ()) if all(members) else ()
    if annotation is float:
        return (float, int)
    plain = get_origin(annotation) or annotation
    return (plain,) if isinstance(plain, type) and plain is not Any else ()


def _complaint(name: str, value: object, wanted: dict[str, tuple[type, ...]]) -> str:
    allowed = " or ".join(map(_class_name, wanted[name]))
    return f"`{name}` must be {allowed}, not {_class_name(type(value))}.{_remedy(name, value, wanted)}"


def _class_name(kind: type) -> str:
    if kind is NoneType:
        return "None"
    name = "function" if kind.__name__ == "Callable" else kind.__name__
    return f"{'an' if name[0] in 'AEIOUaeiou' else 'a'} {name}"


def _remedy(name: str, value: object, wanted: dict[str, tuple[type, ...]]) -> str:
    for other, classes in wanted.items():
        if isinstance(value, BaseModel) and isinstance(value, classes):
            return f" Pass it as `{other}`: the order is {', '.join(wanted)}."
    model = wanted[name][0]
    if not issubclass(model, BaseModel):
        return ""
    if model.__name__ == "History" and not isinstance(value, dict):
        return " Read one from a path, file or DataFrame with shiftcast.read_history(...)."
    if isinstance(value, str | bytes):
        return f" Make one from JSON with {model.__name__}.model_validate_json(text)."
    return f" Make one with {model.__name__}(**fields)."
