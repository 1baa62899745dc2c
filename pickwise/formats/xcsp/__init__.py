"""XCSP 2.1 and XCSP3, the formats of the constraint solver competitions."""
