"""The WebSocket protocol, without any I/O."""
