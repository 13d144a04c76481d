"""`shiftcast keys create|list|revoke`"""

from typing import Annotated

import typer

from app.exceptions import SetupError

MAX_NAME_LENGTH = 200

keys = typer.Typer(help="Create, list and revoke API keys.", no_args_is_help=True)
commands = typer.Typer()
commands.add_typer(keys, name="keys")


@keys.command()
def create(
    name: Annotated[str, typer.Argument(help="Who or what will use it.")] = "unnamed",
    read_only: Annotated[bool, typer.Option("--read-only", help="It cannot change anything.")] = False,
) -> None:
    """Print a new key, once. From the first key on, the server asks everyone for one."""
    from app.storage.migrating import migrate
    from app.web.keys import store

    if not (name.isprintable() and 0 < len(name) <= MAX_NAME_LENGTH):
        raise SetupError(f"Give the key a name of 1 to {MAX_NAME_LENGTH} printable characters.")
    migrate()
    key, secret = store.create(name, read_only)
    typer.echo(f"Created {key.id}. Send it as `Authorization: Bearer KEY`. It is shown only once:", err=True)
    typer.echo(secret)


@keys.command("list")
def list_keys() -> None:
    """List the keys, newest first, without their secrets."""
    from app.commands.terminal import table
    from app.storage.migrating import migrate
    from app.web.keys import store

    migrate()
    rows = [
        (
            key.id,
            key.name,
            "read-only" if key.read_only else "read-write",
            f"{key.created_at:%Y-%m-%d}",
            f"revoked {key.revoked_at:%Y-%m-%d}" if key.revoked_at else "active",
        )
        for key in store.list_all()
    ]
    lines = table([("Id", "Name", "Access", "Created", "State"), *rows])
    typer.echo("\n".join(lines) if rows else "There are no keys. Make one with `shiftcast keys create NAME`.")


@keys.command()
def revoke(key: Annotated[str, typer.Argument(help="The key's id, or the key itself.")]) -> None:
    """Refuse a key from the next request on. Revoking the last one leaves the server closed."""
    from app.storage.migrating import migrate
    from app.web.keys import store

    migrate()
    revoked = store.revoke(key)
    if revoked is None:
        raise SetupError("There is no such key. `shiftcast keys list` shows the ids.")
    typer.echo(f"Revoked {revoked.id} ({revoked.name}).")
