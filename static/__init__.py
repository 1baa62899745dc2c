"""The browser UI, as package data. docs/page.md says what each folder holds."""
