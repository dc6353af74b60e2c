"""One optimizer a file. Each is a generator that yields an Ask and is sent its trials.

Our own method, `auto`, has four: auto.py is its plan, descent.py its local search, moves.py the neighbours of a design,
and combined_moves.py the designs that it puts together from what single moves did.
"""
