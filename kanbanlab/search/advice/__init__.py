"""A search whose winner is fit to put to a plant. Start with optimizing.py."""
