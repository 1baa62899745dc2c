"""What `/metrics` tells Prometheus."""

import contextlib
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from pickwise.session.layers import LAYERS
from pickwise_jobs.errors import StoreError
from pickwise_jobs.store import Store

JOB_STATES = ("queued", "running", "done", "failed", "cancelled")
# In seconds, from a cached click to the default time limit of a query.
LATENCIES = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30)


class Metrics:
    def __init__(self, store: Store) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        registry.register(JobCollector(store))
        latency = Histogram(
            "pickwise_layer_seconds",
            "Time from a request to each layer of its answer",
            ["layer"],
            buckets=LATENCIES,
            registry=registry,
        )
        layers = ("domains", *(layer.name for layer in LAYERS))
        self.latency = {layer: latency.labels(layer) for layer in layers}
        self.sessions = Gauge("pickwise_sessions", "Open WebSockets", registry=registry)
        self.products = Gauge("pickwise_products", "Engines in memory", registry=registry)
        self.superseded = Counter(
            "pickwise_superseded", "Answers cut short by a newer request", registry=registry
        )
        self.errors = Counter("pickwise_errors", "Error frames", ["code"], registry=registry)


class JobCollector(Collector):
    """Reports compile jobs from the store, so that every replica covers all workers."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        totals = None
        with contextlib.suppress(StoreError):
            totals = self._store.jobs.totals()
        yield GaugeMetricFamily("pickwise_database_up", "Whether it answers", totals is not None)
        if totals is None:
            return
        jobs = GaugeMetricFamily("pickwise_jobs", "Compile jobs", labels=["state"])
        seconds = GaugeMetricFamily("pickwise_compile_seconds", "Time they ran", labels=["state"])
        for state in JOB_STATES:
            count, time_run = totals.get(state, (0, 0.0))
            jobs.add_metric([state], count)
            seconds.add_metric([state], time_run)
        yield from (jobs, seconds)
