"""How a compile job travels: `intake` sends it through the `broker` to a `worker`'s `runner`."""
