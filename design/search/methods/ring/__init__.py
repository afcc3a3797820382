"""The ring method, in which each shift is a row's factor times a column's."""
