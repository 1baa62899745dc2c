"""What every reader starts from.

`source` holds a model's files and hands them out. `text` unpacks and decodes one, with
`code_pages` for those that are not Unicode. `xml_tree` and `amounts` parse XML and numbers.
`signs` is what a format is recognised by, and `limits` says how large any of it may be.
"""
