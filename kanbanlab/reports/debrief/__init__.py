"""The page for a class's debrief."""
