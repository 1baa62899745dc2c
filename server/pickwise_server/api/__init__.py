"""Everything that a client can reach.

A request passes the `guard`, and then goes to the `websocket` or to one of the `routes`. Each route
is an `operation`, from which `openapi` also describes it; `responses` has errors and downloads.
The operations are in `status`, `models`, `uploads`, `review`, `publishing`, `files`, `jobs`,
`configurations` (one saved configuration) and `saved_list` (all of them).
"""
