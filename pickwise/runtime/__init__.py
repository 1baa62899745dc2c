"""What every layer runs on: kernels, caches, files and ways to stop."""
