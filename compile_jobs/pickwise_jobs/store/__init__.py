"""The database of models, versions, jobs, diagrams and saved configurations.

store                          the one object that callers hold; `records` is what it hands out
models, jobs, leases, saved    its parts, by what they keep
publishing, content, keys      what the parts share: which version is served, blobs, safe keys
database, engines              transactions; connections to SQLite and PostgreSQL
schema, migrations             today's tables, and the way there from each release
"""

from pickwise_jobs.names import check_name
from pickwise_jobs.store.records import Changes, Edit, Job, ModelEntry, SavedConfiguration, Version
from pickwise_jobs.store.store import Store

__all__ = [
    "Changes",
    "Edit",
    "Job",
    "ModelEntry",
    "SavedConfiguration",
    "Store",
    "Version",
    "check_name",
]
