"""The CP language of CLab, as Pickwise extends it, and its XML form."""
