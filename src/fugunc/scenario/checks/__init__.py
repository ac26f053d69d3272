"""What is checked once a case is whole."""
