"""Creates, finds and revokes keys. Only a digest of each secret is stored."""

import hashlib
import re
import secrets

import sqlalchemy as sa

from app.storage.database import now, reading, writing
from app.storage.records import look_up, new_id
from app.web.keys.tables import ApiKey

SECRET_PREFIX = "shiftcast_"
SECRET = re.compile(SECRET_PREFIX + "[0-9a-f]{64}")


def _digest(secret: str) -> str:
    # A secret is 256 random bits, so a slow or salted hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def create(name: str, read_only: bool) -> tuple[ApiKey, str]:
    """The new key and its secret, which cannot be had again."""
    secret = SECRET_PREFIX + secrets.token_hex(32)
    key = ApiKey(id=new_id("key"), name=name, secret_digest=_digest(secret), read_only=read_only)
    with writing() as session:
        session.add(key)
    return key, secret


def list_all() -> list[ApiKey]:
    with reading() as session:
        return list(session.scalars(sa.select(ApiKey).order_by(ApiKey.id.desc())))


def any_was_created() -> bool:
    with reading() as session:
        return session.scalar(sa.select(ApiKey.id).limit(1)) is not None


def find_active(secret: str) -> ApiKey | None:
    with reading() as session:
        query = sa.select(ApiKey).where(ApiKey.secret_digest == _digest(secret), ApiKey.revoked_at.is_(None))
        return session.scalar(query)


def revoke(id_or_secret: str) -> ApiKey | None:
    """The secret will do too, since that is all one has of a key that has leaked."""
    with writing() as session:
        if SECRET.fullmatch(id_or_secret):
            key = session.scalar(sa.select(ApiKey).where(ApiKey.secret_digest == _digest(id_or_secret)))
        else:
            key = look_up(session, ApiKey, id_or_secret)
        if key and not key.revoked_at:
            key.revoked_at = now()
        return key
