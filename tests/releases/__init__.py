"""What earlier releases printed and stored still holds."""
