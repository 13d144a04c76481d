"""Finds the parts of each resource package by file name, so adding a resource edits no common file.

| File in `app/<resource>/` | What it holds |
|---|---|
| `routes.py` | `router`, made by `app.routing.new_router` or `app.jobs.routing.job_router` |
| `middleware.py` | `install(api)`, called with the FastAPI application |
| `tables.py` | subclasses of `app.database.Base` |
| `settings.py` | a subclass of `app.settings.EnvironmentSettings` |
| `job.py` | `KIND`, an `app.jobs.kind.JobKind` |
| `workflows.py` | DBOS workflows, and `QUEUES`, a list of `app.queues.Queue` |
| `commands.py` | `commands`, a `typer.Typer`; it imports what it needs inside each command |

A package's `__init__.py` holds only its docstring, so that finding one part loads no other.
"""

from importlib import import_module
from pathlib import Path
from types import ModuleType


def modules_named(name: str) -> list[ModuleType]:
    """Import `app.<resource>.<name>` from every resource that has it, in alphabetical order."""
    files = sorted(Path(__file__).parent.glob(f"*/{name}.py"))
    return [import_module(f"app.{file.parent.name}.{name}") for file in files]
