"""Compile jobs: the store, the Celery worker and its supervised child."""
