"""The server's settings, on top of those that it shares with the workers."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field, SecretStr, field_validator
from pydantic_settings import NoDecode

from pickwise_jobs.settings import Count, JobSettings, Seconds
from pickwise_server.addresses import without_default_port

MIB = 2**20

_ORIGIN = re.compile(r"\*|https?://(\[[0-9a-f:]+\]|[a-z0-9._-]+)(:\d+)?")
_HOST = re.compile(r"\*|(\*\.)?[a-z0-9._-]+")


def _split(names: object) -> object:
    return tuple(names.lower().replace(",", " ").split()) if isinstance(names, str) else names


Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class ServerSettings(JobSettings):
    """The settings of one replica. docs/operations.md describes each."""

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    examples: bool = True  # publish the bundled models when no other is named
    token: SecretStr | None = None
    allowed_origins: Names = ()  # of shops that embed the page
    allowed_hosts: Names = ()  # besides addresses and localhost
    trusted_proxies: Names = ("127.0.0.1", "::1")  # whose X-Forwarded-For is believed
    max_upload_mib: Count = 256
    max_frame_kib: Count = 4096  # also of a JSON body
    max_connections: Count = 20_000
    frame_rate: Count = 2000  # a second, on one WebSocket
    request_rate: Count = 500  # a second, over HTTP from one address
    query_time_limit: Seconds = 30
    query_memory_limit: Count = 256  # MiB for the labels of one query
    query_threads: Count = 16  # in each lane
    send_time_limit: Seconds = 120  # for a client that has stopped reading
    model_cache_mib: Count = 1024
    poll_seconds: Seconds = 0.1  # between looks at the store for other replicas' changes

    @field_validator("token")
    @classmethod
    def _check_token(cls, token: SecretStr | None) -> SecretStr | None:
        if token is None:
            return None
        # A secret that is read from a file often ends in a line break.
        text = token.get_secret_value().strip()
        if not re.fullmatch(r"[!-~]+", text):
            raise ValueError("must be ASCII without spaces, as it travels in an HTTP header")
        return SecretStr(text)

    @field_validator("allowed_origins")
    @classmethod
    def _check_origins(cls, origins: tuple[str, ...]) -> tuple[str, ...]:
        origins = tuple(origin.removesuffix("/") for origin in origins)
        for origin in origins:
            if not _ORIGIN.fullmatch(origin):
                raise ValueError(f"{origin!r} is no origin such as https://shop.example")
        return tuple(map(without_default_port, origins))

    @field_validator("allowed_hosts")
    @classmethod
    def _check_hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        for host in hosts:
            if not _HOST.fullmatch(host):
                raise ValueError(f"{host!r} is no name such as shop.example or *.shop.example")
        return hosts
