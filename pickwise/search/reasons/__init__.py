"""Which rules are behind an answer, and a modeller's mistakes."""
