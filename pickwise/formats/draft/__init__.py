"""The model while it is being read, which every reader fills."""
