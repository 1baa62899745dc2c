"""The route through a binary decision diagram.

route           when `auto` tries it, in which orders, and when with sifting
build           runs the steps below, and hands the MDD on to `routes.mdd`
backends        CUDD and OxiDD behind one interface
log_encoding    variables as blocks of bits
conditions      a BDD for each expression or table; `threshold` does the sums
conjoin         their conjunction, with `sifting` on the way
extract         the MDD within the finished BDD
"""
