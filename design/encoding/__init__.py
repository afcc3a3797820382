"""The rank of a code, and how its messages become codewords."""
