"""The optional packages, loaded when they are first needed."""

from importlib import import_module
from typing import Any


def optional(module: str, purpose: str) -> Any:
    package = module.partition(".")[0]
    try:
        import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(
            f"{purpose} needs {package}, which is not installed. Run `pip install {package}`, "
            "or install Shiftcast with its extra: shiftcast[tables].",
            name=package,
        ) from None
    return import_module(module)
