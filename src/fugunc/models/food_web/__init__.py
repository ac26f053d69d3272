"""The aquatic food web of US EPA's KABAM, and the birds and mammals that eat from it."""
