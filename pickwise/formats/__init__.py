"""Readers and writers of models. `reading` picks the reader; each one fills a `Draft`."""

from pickwise.formats.reading import collect_source, read_model, read_source
from pickwise.formats.source import Source

__all__ = ["Source", "collect_source", "read_model", "read_source"]
