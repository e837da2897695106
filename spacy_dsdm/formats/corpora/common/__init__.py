"""What several corpus formats share."""
