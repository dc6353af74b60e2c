"""What a number, a share, a duration or a rate means, wherever a user writes one: in a flag, a file or a cell."""
