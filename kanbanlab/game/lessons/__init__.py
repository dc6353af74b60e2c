"""A lesson in play: its steps, their pictures, the loop worked by hand, the exam and the recap."""
