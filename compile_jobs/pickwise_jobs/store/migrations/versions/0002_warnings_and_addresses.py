"""A source keeps its reader's warnings, and a saved configuration the address that it came from.

A source also notes which release read and checked it, so that a later one does both again.
This only adds, so replicas of 1.0.0 that are still running go on working.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("sources", sa.Column("warnings", sa.JSON))
    op.add_column("sources", sa.Column("read_by", sa.Text))
    op.add_column("sources", sa.Column("checked_by", sa.Text))
    op.add_column("configurations", sa.Column("address", sa.Text))
    op.create_index("ix_configurations_address", "configurations", ["address", "created"])
    op.create_index("ix_configurations_created", "configurations", ["created", "id"])
