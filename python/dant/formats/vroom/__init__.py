"""VROOM's JSON: `schema.py` parses a problem, `problem.py` reads it, `answer.py` writes its
solution, and `stated_answer.py` reads that back."""
