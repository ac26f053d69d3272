"""The browser app. It edits a scenario, calls the Python interface, and shows what the report would say."""
