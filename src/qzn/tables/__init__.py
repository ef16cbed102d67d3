"""`ZTable`, and reading it: bytes → grid → layout → cells."""
