"""The methods that start from a protograph: inflate, climb and squash."""
