"""The methods that the schedule chooses among, one a file. `engines/table.py` lists them."""
