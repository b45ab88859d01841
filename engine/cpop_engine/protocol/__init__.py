"""All that passes between a run and a method: the context that a method is given, and the findings that it reports.

Only `worker.py` loads compiled code. The calling process may import the rest.
"""
