"""A small shop that sells the door sign: a page with the embed, a cart and orders.

`bills` is the part to copy. `app` has the routes, and `pages` their HTML.
"""
