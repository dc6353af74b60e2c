"""The two closed-form models, their exact solvers and their stock curves."""
