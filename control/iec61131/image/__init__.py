"""The map of the image: where each variable lies, and what its bytes mean."""
