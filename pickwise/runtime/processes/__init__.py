"""The one way to start, talk to, weigh and end a child process.

child      the parent's handle on a child
parent     the child's handle on its parent
pipes      the messages between them
failures   why a child ended without an answer
guard      kills a child whose parent is gone

The supervisor, the racers, the solver and the embedded worker all use it. It does without
`multiprocessing`, which needs a `__main__` guard in users' scripts and fails in Celery's tasks.
"""
