"""The closed-form models, their exact solvers and their stock curves; and the formulas that size a loop."""
