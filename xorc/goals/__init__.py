"""What a portfolio can be asked for. `table.py` lists the methods that each goal has."""
