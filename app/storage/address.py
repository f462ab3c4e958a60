"""Where a project is kept: a file's path, or a PostgreSQL connection URI whose password is held apart."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from app.records.faults import InputError

EXAMPLE = "postgresql://user@server/database"

# Slips such as "postgre:/" count too, or their passwords would be shown as part of a file's name.
_SCHEME = re.compile(r"\s*postg\w*(?:\+\w+)?:[/\\]+", re.IGNORECASE)
_SECRET = ("password", "sslpassword")
_OPTIONS = (  # of libpq
    *("host", "port", "user", "dbname", "passfile", "connect_timeout", "application_name", "options"),
    *("sslmode", "sslrootcert", "sslcert", "sslkey", "sslcrl", "channel_binding", "gssencmode", "require_auth"),
    *("target_session_attrs", *_SECRET),
)
_QUERY = re.compile(rf"\?(?=(?:\w+=[^&@]*&)*(?:{'|'.join(_OPTIONS)})=)")
_PLACE = re.compile(r"(?:\[([\w:.%]+)\]|([\w.%-]*))(?::(\d*))?(?:/([^/?]*))?/?")


@dataclass(frozen=True, slots=True)
class Address:
    """A database on a server. Neither its text nor its repr has a password, and passwords do not tell two apart.

    ``options`` and ``secrets`` are libpq's connection parameters, as pairs of a name and a value.
    """

    host: str
    database: str
    user: str = ""
    port: int | None = None
    options: tuple[tuple[str, str], ...] = ()
    secrets: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else quote(self.host, safe="")
        user, port = self.user and f"{quote(self.user, safe='')}@", f":{self.port}" if self.port else ""
        query = "&".join(f"{name}={quote(value)}" for name, value in self.options)
        return f"postgresql://{user}{host}{port}/{quote(self.database, safe='')}{query and '?'}{query}"

    @property
    def stem(self) -> str:
        """What the project is called, as a file's is by its stem."""
        return self.database

    @property
    def name(self) -> str:
        """For people: "shop on office-pc"."""
        return f"{self.database} on {self.host}"


Location = Path | Address


def is_address(text: str) -> bool:
    """Whether a text is meant as a server's address, even if it is not a valid one."""
    return bool(_SCHEME.match(text))


def location_of(text: str) -> Location:
    """A path, or an address. Raises InputError, which repeats no part of the text, if an address cannot be read.

    A password may have any sign in it as it is, but for %, which starts an escape.
    """
    if not (scheme := _SCHEME.match(text)):
        return Path(text)
    rest, *query = _QUERY.split(text[scheme.end() :].strip(), maxsplit=1)
    login, _, place = rest.rpartition("@")
    user, _, password = login.partition(":")
    given = {name: unquote(value) for each in query for name, _, value in (x.partition("=") for x in each.split("&"))}
    if not (found := _PLACE.fullmatch(place)) or not given.keys() <= set(_OPTIONS):
        raise InputError(f"The server's address cannot be read, or has an unknown option. Write it as {EXAMPLE}.")
    own = {"host": found[1] or found[2], "port": found[3], "dbname": found[4], "user": user, "password": password}
    given = {name: unquote(value) for name, value in own.items() if value} | given
    host, port, database, user = (given.pop(name, "") for name in ("host", "port", "dbname", "user"))
    if not (host and database):
        raise InputError(f"The address must name a server and a database, as in {EXAMPLE}.")
    if port and not (port.isdecimal() and len(port) <= 5 and 0 < int(port) < 2**16):
        raise InputError("The server's port must be a number from 1 to 65535.")
    secrets = tuple((name, given.pop(name)) for name in _SECRET if name in given)
    return Address(host, database, user, int(port) if port else None, tuple(given.items()), secrets)
