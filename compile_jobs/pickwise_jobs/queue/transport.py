"""Celery's settings for each kind of broker, where its own defaults would hang or trust anyone."""

import math
import ssl
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from pickwise.errors import InputError
from pickwise_jobs.settings import JobSettings

LEAST_SILENCE_SECONDS = 3  # a wait for a message takes Redis 1 s, and must not count as silence
_DEMANDS = {"none": ssl.CERT_NONE, "optional": ssl.CERT_OPTIONAL, "required": ssl.CERT_REQUIRED}


def transport_config(settings: JobSettings) -> dict[str, Any]:
    if settings.broker_url is None:
        url = "spool://localhost"
        config = {
            "broker_transport": "pickwise_jobs.queue.spool:Transport",
            "broker_transport_options": {"folder": str(settings.data_dir / "broker")},
        }
    else:
        url = settings.broker_url.get_secret_value()
        config = _redis_config(settings) if uses_redis(settings) else _amqp_config(settings)
        if url.startswith(("rediss:", "amqps:")):
            url, config["broker_use_ssl"] = _with_tls(url, settings)
        elif settings.broker_ca_file:
            raise InputError(
                "PICKWISE_BROKER_CA_FILE is set, but PICKWISE_BROKER_URL is not encrypted; "
                "start it with rediss:// or amqps://"
            )
    # Unlike `broker_url`, these two are not overruled by a stray CELERY_BROKER_URL.
    return {**config, "broker_read_url": url, "broker_write_url": url}


def uses_redis(settings: JobSettings) -> bool:
    return bool(settings.broker_url and settings.broker_url.get_secret_value().startswith("redis"))


def silence_seconds(settings: JobSettings) -> int:
    """How long a broker, or a worker that holds a message, may be silent before it is given up."""
    return max(LEAST_SILENCE_SECONDS, math.ceil(settings.lease_seconds))


def _redis_config(settings: JobSettings) -> dict[str, Any]:
    try:
        import redis  # noqa: F401
    except ImportError:
        raise InputError("Redis needs the 'cluster' extra: pip install '.[cluster]'") from None
    silence = silence_seconds(settings)
    options = {
        "socket_timeout": silence,
        "socket_connect_timeout": silence,
        "socket_keepalive": True,
        "health_check_interval": silence // 3,
        # A message whose worker died goes back after this; the living renew theirs (`renewal`).
        "visibility_timeout": silence,
        "unacked_restore_interval": silence // 3,
        "unacked_restore_throttle": 1,
        "unacked_mutex_expire": silence,
        # By default all Celery apps on a Redis share these, and we would restore their messages.
        **{
            f"{name}_key": f"{settings.queue}.{name}"
            for name in ("unacked", "unacked_index", "unacked_mutex")
        },
    }
    return {"broker_transport_options": options}


def _amqp_config(settings: JobSettings) -> dict[str, Any]:
    # Either side gives up after two missed beats. RabbitMQ advises at least 5 s for one.
    return {"broker_heartbeat": max(5, silence_seconds(settings) // 2)}


def _with_tls(url: str, settings: JobSettings) -> tuple[str, dict[str, Any]]:
    """The URL without its `ssl_` parameters, and the TLS options, in which those come first.

    Left in the URL, any one of them would make Kombu drop all of ours.
    """
    address, _, query = url.partition("?")
    pairs = parse_qsl(query)
    given = {name.removeprefix("ssl_"): text for name, text in pairs if name.startswith("ssl_")}
    others = urlencode([pair for pair in pairs if not pair[0].startswith("ssl_")])

    demand = given.pop("cert_reqs", "required" if settings.broker_verify else "none")
    mode = _DEMANDS.get(demand.lower().removeprefix("cert_"))
    if mode is None:
        raise InputError("ssl_cert_reqs in PICKWISE_BROKER_URL must be required, optional or none")
    checks_name = given.pop("check_hostname", "").lower() != "false" and mode != ssl.CERT_NONE
    options: dict[str, Any] = {"cert_reqs": mode, **given}
    if settings.broker_ca_file:
        options.setdefault("ca_certs", str(settings.broker_ca_file))
    if "ca_certs" in options:
        _check_authority(options["ca_certs"])

    if url.startswith("rediss:"):
        options["check_hostname"] = checks_name
        options = {f"ssl_{name}": value for name, value in options.items()}
    elif checks_name:
        options["server_hostname"] = urlsplit(url).hostname or "localhost"
    return f"{address}?{others}" if others else address, options


def _check_authority(path: str) -> None:
    """A worker would otherwise report a bad file as a broker that is away, and retry for ever."""
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError:
        raise InputError(
            f"the broker's certificate authority {path} is no readable file of PEM certificates"
        ) from None
