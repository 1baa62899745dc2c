"""From a session to an order.

audience    which costs a buyer sees, and in which language
certainty   what is known of a formula while some variables are open
prices      each cost's lines
bill        the whole bill of one product, with its materials and free texts
texts       free texts: what may be typed, and when it is asked for
changes     which lines a click has moved
shares      what each instance of a component adds to the totals
pictures    the layers of the product's picture
listing     the products of a catalogue, sorted and paged
"""
