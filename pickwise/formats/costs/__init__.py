"""Sheets that add to a model: `cost_files` to a draft, and `repricing` to a finished one."""
