"""What every layer runs on.

kernel, kernel_cache   compile hot loops with Numba, and keep their machine code
first_use              tells whoever waits for that
stop, deadline         end work on request, or when its time is up
cache                  keeps results in memory
files                  writes a file whole or not at all
processes/             starts, talks to, weighs and ends child processes
"""
