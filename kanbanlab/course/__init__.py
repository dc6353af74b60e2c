"""Lessons, scores, the coach, saved progress and assignments."""
