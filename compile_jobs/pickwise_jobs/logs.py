"""Logs on standard error: text for a terminal, else one JSON object a line. No secrets."""

import json
import logging
import sys
from datetime import UTC, datetime

from pickwise_jobs.settings import JobSettings

# What every record has; anything else came through `extra=` and becomes a field.
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message", "data"}
_CHATTY_LIBRARIES = ("alembic", "amqp", "celery", "kombu", "numba", "sqlalchemy")


class Formatter(logging.Formatter):
    def __init__(self, settings: JobSettings, as_json: bool) -> None:
        super().__init__()
        self._redact = settings.redact
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC)
        level = record.levelname.lower()
        message = self._redact(record.getMessage())
        fields = {
            name: value if isinstance(value, int | float | None) else self._redact(str(value))
            for name, value in vars(record).items()
            if name not in _STANDARD
        }
        trace = self._redact(self.formatException(record.exc_info)) if record.exc_info else ""
        if self._as_json:
            head = {"time": time.isoformat(), "level": level, "logger": record.name}
            tail = {"traceback": trace} if trace else {}
            return json.dumps({**head, "message": message, **fields, **tail})
        pairs = "".join(f" {name}={value!r}" for name, value in fields.items())
        return f"{time.astimezone():%H:%M:%S} {level:7} {message}{pairs}\n{trace}".rstrip()


def configure_logging(settings: JobSettings) -> None:
    is_piped = settings.log_format == "auto" and not sys.stderr.isatty()
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter(settings, as_json=is_piped or settings.log_format == "json"))
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for library in _CHATTY_LIBRARIES:
        logging.getLogger(library).setLevel(max(logging.WARNING, logging.root.level))
