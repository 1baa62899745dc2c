"""The WebSocket protocol. It awaits the store and the query threads, and never sees a socket."""
