"""What tests share: the brute-force oracle, random models, a live server and real services."""
