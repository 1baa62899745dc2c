"""The truth about models, versions, jobs, diagrams and saved configurations."""

from pickwise_jobs.names import check_name
from pickwise_jobs.store.records import Changes, Job, ModelEntry, SavedConfiguration, Version
from pickwise_jobs.store.store import Store

__all__ = ["Changes", "Job", "ModelEntry", "SavedConfiguration", "Store", "Version", "check_name"]
