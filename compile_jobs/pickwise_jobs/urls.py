"""Checking the URLs of the database and the broker, and finding the passwords in them."""

import re
from urllib.parse import unquote, urlsplit

DATABASE_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg", "sqlite")
BROKER_SCHEMES = ("redis", "rediss", "amqp", "amqps")

_PASSWORD = re.compile(r"://[^:/@\s]*:(\S+)@|[?&]\w*password=([^&\s]+)")
_HOSTS = re.compile(r"([^:/]*://(?:[^/?#]*@)?)([^/?#]*)(.*)", re.DOTALL)


def check_url(url: str, schemes: tuple[str, ...]) -> None:
    """Raises a ValueError that never quotes the URL."""
    if not url.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ValueError(f"must start with {' or '.join(f'{scheme}://' for scheme in schemes)}")
    try:
        hosts, without_hosts = split_hosts(url)
        login = urlsplit(without_hosts).netloc
    except ValueError:
        raise ValueError("not a URL; percent-encode signs such as / and # in a password") from None
    if login.count("@") > 1:
        raise ValueError("write an @ in the user name or password as %40")
    if len(hosts) > 1 and not url.startswith("postgres"):
        raise ValueError("must name one host")


def split_hosts(url: str) -> tuple[list[tuple[str, int | None]], str]:
    """The names and ports in a URL such as `x://me@a:1,b:2/path`, and the URL without them."""
    match = _HOSTS.fullmatch(url)
    assert match, "the scheme has been checked"
    start, hosts, rest = match.groups()
    parts = [urlsplit(f"//{host}") for host in hosts.split(",")]
    return [(part.hostname or "", part.port) for part in parts], start + rest


def secret_parts(value: str) -> set[str]:
    """What to blank out of a secret setting: of a URL its passwords, else all of it."""
    parts = [value]
    if "://" in value:
        parts = [in_user or in_query for in_user, in_query in _PASSWORD.findall(value)]
    return {form for part in parts if part for form in (part, unquote(part))}
