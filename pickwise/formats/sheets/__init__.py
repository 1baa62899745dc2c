"""CSV and xlsx: catalogues, cost sheets and tables."""
