"""The worked solution of a recurrence."""
