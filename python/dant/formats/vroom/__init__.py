"""VROOM's JSON: `problem.py` reads a problem, and `answer.py` writes and reads its solution."""
