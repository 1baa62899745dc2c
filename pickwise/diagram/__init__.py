"""The compiled form of a product, its file and the kernels that query it."""
