"""Who may do what (`checks` of host, origin and token), and how fast (`throttle`)."""
