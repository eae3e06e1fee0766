"""What a user can choose about the data and the estimates."""
