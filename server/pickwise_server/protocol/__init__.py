"""The WebSocket protocol. It knows no socket: frames leave through a function that it is given.

In the order in which a message meets them:

- `encodings` and `requests`: decode it and check it;
- `conversation`: takes one connection's requests in turn, for its `open_session`;
- `operations`: what each request does to a session; `lanes`: on which thread;
- `description` and `reply`: the `model` frame, and the layers after a change.

`schema` describes every frame as JSON Schema.
"""
