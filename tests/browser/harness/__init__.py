"""What the browser tests drive the pages with: Chromium, a buyer, a modeller, a shop and models."""
