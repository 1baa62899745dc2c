"""Bringing a database up to date: `upgrade` has Alembic's `env` run the steps in `versions/`."""
