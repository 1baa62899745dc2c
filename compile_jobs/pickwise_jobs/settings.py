"""Settings of the store, the broker and the workers, from `PICKWISE_*` variables and flags."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import unquote, urlsplit

from pydantic import (
    BeforeValidator,
    Field,
    SecretStr,
    TypeAdapter,
    ValidationError,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from pickwise.compiler.options import CompileOptions
from pickwise.errors import InputError, suggest

DATABASE_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg", "sqlite")
BROKER_SCHEMES = ("redis", "rediss", "amqp", "amqps")

Seconds = Annotated[float, Field(gt=0, le=7 * 24 * 3600)]
Count = Annotated[int, Field(gt=0, lt=2**31)]
_lower_case = BeforeValidator(lambda text: str(text).lower())

_URL_PASSWORD = re.compile(r"://[^:/@\s]*:(\S+)@|[?&]\w*password=([^&\s]+)")


def default_data_dir() -> Path:
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        base = "~/Library/Application Support"
    else:
        base = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(base, "pickwise")


class JobSettings(BaseSettings):
    """docs/operations.md describes each of these."""

    model_config = SettingsConfigDict(env_prefix="PICKWISE_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=default_data_dir)
    database_url: SecretStr | None = None  # None: SQLite in `data_dir`
    broker_url: SecretStr | None = None  # None: a folder in `data_dir`
    queue: str = Field("pickwise", pattern=r"^[A-Za-z0-9_-]{1,100}$")
    concurrency: Count = 2
    compile_time_limit: Seconds = CompileOptions.time_limit
    compile_memory_limit: Count = CompileOptions.memory_limit
    read_time_limit: Seconds = 120
    lease_seconds: Seconds = 20
    max_attempts: Count = 3
    max_queued_jobs: Count = 200
    max_saved_configurations: Count = 1_000_000
    log_level: Annotated[Literal["debug", "info", "warning", "error"], _lower_case] = "info"
    log_format: Annotated[Literal["auto", "text", "json"], _lower_case] = "auto"

    @classmethod
    def load(cls, **flags: Any) -> Self:
        """Read the environment; a flag that is not None wins over its variable."""
        try:
            return cls(**{name: flag for name, flag in flags.items() if flag is not None})
        except ValidationError as error:
            # Pydantic's own text quotes the input, which may be a secret.
            problems = (
                f"PICKWISE_{'_'.join(map(str, problem['loc'][:1])).upper() or '*'}: "
                + problem["msg"].removeprefix("Value error, ")
                for problem in error.errors()
            )
            raise InputError(f"bad setting {'; '.join(problems)}") from None

    @field_validator("data_dir")
    @classmethod
    def _make_absolute(cls, folder: Path) -> Path:
        return folder.expanduser().absolute()

    @field_validator("database_url")
    @classmethod
    def _check_database_url(cls, url: SecretStr | None) -> SecretStr | None:
        return _check_url(url, DATABASE_SCHEMES)

    @field_validator("broker_url")
    @classmethod
    def _check_broker_url(cls, url: SecretStr | None) -> SecretStr | None:
        return _check_url(url, BROKER_SCHEMES)

    @property
    def embedded(self) -> bool:
        """Whether the broker is the folder in `data_dir`, so that the server brings a worker."""
        return self.broker_url is None

    def compile_options(self, asked: Mapping[str, Any]) -> CompileOptions:
        """Check an upload's options, given as text or numbers. They may only lower the limits."""
        known = CompileOptions.__dataclass_fields__
        for name in asked.keys() - known.keys():
            hint = suggest(str(name), known) or f"; there are {', '.join(known)}"
            raise InputError(f"there is no compile option {str(name)[:100]!r}{hint}")
        limits = {"time_limit": self.compile_time_limit, "memory_limit": self.compile_memory_limit}
        try:
            options = TypeAdapter(CompileOptions).validate_python({**limits, **asked})
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"bad compile option {problem['loc'][0]}: {problem['msg']}") from None
        ceilings = {**limits, "processes": 64, "sift_threshold": 2**31}
        for name, ceiling in ceilings.items():
            if (getattr(options, name) or 0) > ceiling:
                raise InputError(f"{name} can be at most {ceiling:.10g} on this server")
        return options

    def redact(self, text: str) -> str:
        """Blank out every secret setting; of a URL, only its password."""
        secrets = set()
        for _, setting in self:
            if isinstance(setting, SecretStr):
                secrets |= _secret_parts(setting.get_secret_value())
        for secret in sorted(secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text

    def job_environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        values = {name: getattr(self, name) for name in JobSettings.model_fields}
        return {
            f"PICKWISE_{name.upper()}": (
                value.get_secret_value() if isinstance(value, SecretStr) else str(value or "")
            )
            for name, value in values.items()
        }


def _check_url(url: SecretStr | None, schemes: tuple[str, ...]) -> SecretStr | None:
    if url is None:
        return None
    try:
        parts = urlsplit(url.get_secret_value())
        _ = parts.port
    except ValueError:
        raise ValueError("not a URL; percent-encode signs such as / and # in a password") from None
    if not url.get_secret_value().startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ValueError(f"must start with {' or '.join(f'{scheme}://' for scheme in schemes)}")
    if parts.netloc.count("@") > 1:
        raise ValueError("write an @ in the user name or password as %40")
    return url


def _secret_parts(value: str) -> set[str]:
    parts = [value]
    if "://" in value:
        parts = [in_user or in_query for in_user, in_query in _URL_PASSWORD.findall(value)]
    return {form for part in parts if part for form in (part, unquote(part))}
