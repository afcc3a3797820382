"""What the commands show: notes, progress, tables and frames."""
