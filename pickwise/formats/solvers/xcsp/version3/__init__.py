"""XCSP3-core (Boussemart, Lecoutre, Audemard and Piette).

`reader` walks an instance and holds the table of constraints. `arrays` declares the variables,
`terms` turns words into expressions, and `arguments` hands a constraint its children. The
constraints follow the specification's chapters: `generic`, `languages`, `comparison`, `counting`
and `connection`. `objectives` become costs.
"""
