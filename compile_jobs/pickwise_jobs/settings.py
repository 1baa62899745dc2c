"""Settings of the store, the broker and the workers, from `PICKWISE_*` variables and flags."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from platformdirs import user_data_path
from pydantic import (
    BeforeValidator,
    Field,
    FilePath,
    SecretStr,
    TypeAdapter,
    ValidationError,
    field_validator,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from pickwise.compiler.options import CompileOptions
from pickwise.errors import InputError, suggest
from pickwise_jobs.urls import BROKER_SCHEMES, DATABASE_SCHEMES, check_url, secret_parts

Seconds = Annotated[float, Field(gt=0, le=7 * 24 * 3600)]
Count = Annotated[int, Field(gt=0, lt=2**31)]
_lower_case = BeforeValidator(lambda text: str(text).lower())


def default_data_dir() -> Path:
    """The user's data folder. Where 1.0.0 chose another than platformdirs does, that one stays."""
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_DATA_HOME"
    base = "~/Library/Application Support" if sys.platform == "darwin" else os.environ.get(variable)
    if base and os.path.isdir(earlier := Path(base, "pickwise").expanduser()):
        return earlier
    return user_data_path("pickwise", appauthor=False)


class JobSettings(BaseSettings):
    """The settings that servers and workers share. docs/operations.md describes each."""

    model_config = SettingsConfigDict(env_prefix="PICKWISE_", env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=default_data_dir)
    database_url: SecretStr | None = None  # None: SQLite in `data_dir`
    broker_url: SecretStr | None = None  # None: a folder in `data_dir`
    broker_ca_file: FilePath | None = None  # None: the system's authorities
    broker_verify: bool = True
    queue: str = Field("pickwise", pattern=r"^[A-Za-z0-9_-]{1,100}$")
    concurrency: Count = 2
    compile_time_limit: Seconds = CompileOptions.time_limit
    compile_memory_limit: Count = CompileOptions.memory_limit
    read_time_limit: Seconds = 120
    lease_seconds: Seconds = 20
    lock_time_limit: Seconds = 15  # below the lease, so that one wait costs no worker its job
    max_attempts: Count = 3
    max_queued_jobs: Count = 200
    max_saved_configurations: Count = 1_000_000
    max_saved_per_address: Count | None = None  # None: a share of the above
    saved_expiry_days: Annotated[float, Field(gt=0, le=36_500)] | None = None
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
                secrets |= secret_parts(setting.get_secret_value())
        for secret in sorted(secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text

    def job_environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        values = {name: getattr(self, name) for name in JobSettings.model_fields}
        return {f"PICKWISE_{name.upper()}": _as_variable(value) for name, value in values.items()}


def _as_variable(value: object) -> str:
    if isinstance(value, SecretStr):
        return value.get_secret_value()
    return "" if value is None else str(value)


def _check_url(url: SecretStr | None, schemes: tuple[str, ...]) -> SecretStr | None:
    if url is not None:
        check_url(url.get_secret_value(), schemes)
    return url
