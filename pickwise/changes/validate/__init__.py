"""Tries a model against a sheet of past orders or of test cases.

Each builds on those before it:

- `validation`: the answer;
- `columns`: what each column stands for; `cells`: a batch of rows as arrays;
- `judges`: whether rows are possible and at what total, by diagram, search or calculation;
- `blame`: the values and rules that make a row impossible;
- `run`: all of it, batch by batch.
"""
