"""What blocks and pits are worth, and what they hold. Internal."""
