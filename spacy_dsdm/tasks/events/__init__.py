"""Events: frames with their status, source, participants, date and amount."""
