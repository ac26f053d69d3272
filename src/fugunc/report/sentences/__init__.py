"""What a result says in words. The report, the terminal, a notebook and the app share these sentences."""
