"""What fugunc tells the user: problems and doubts, and the wording of numbers and lists."""
