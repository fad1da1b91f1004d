"""Reading measured records from files. Start at `read.py`, which says what the others do."""
