"""The search engine, which lists a family's short cycles and changes labels to remove them."""
