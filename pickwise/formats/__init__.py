"""Readers and writers of models. `reading` picks the reader, and each reader fills a `Draft`."""

from pickwise.formats.builder.builder import ModelBuilder
from pickwise.formats.files.source import Source
from pickwise.formats.reading import collect_source, read_model, read_source
from pickwise.formats.writing import write_model

__all__ = ["ModelBuilder", "Source", "collect_source", "read_model", "read_source", "write_model"]
