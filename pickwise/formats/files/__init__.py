"""From files to text, numbers and XML trees, within limits."""
