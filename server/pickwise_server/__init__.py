"""The HTTP and WebSocket server, and a `client` for it. Each entry imports only later ones.

startup, app   open the port and the store, and put the application together
api            the routes: HTTP operations and the socket's endpoint, behind one guard
protocol       what is said over a socket
saved          the prices of saved configurations, and moving them between versions
services       what all requests of one replica share
versions       the versions that it serves, and their products in memory
access         who may do what, and how fast
runtime        its threads and metrics
settings, errors, shapes, addresses
"""
