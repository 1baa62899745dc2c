"""A version gets a note and can be kept from buyers; a source keeps the outcome of its checks.

This only adds, so replicas of 1.0.0 go on working, though they keep no version from buyers.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("sources", sa.Column("validation", sa.JSON))
    op.add_column("versions", sa.Column("note", sa.Text))
    op.add_column("versions", sa.Column("private", sa.Boolean))
    op.add_column("versions", sa.Column("withdrawn", sa.Double))
    op.add_column("versions", sa.Column("preview_key", sa.Text))
