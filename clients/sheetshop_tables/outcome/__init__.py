"""What an import ends in: a problem with notes, or faults with their places. Every step reports through this."""
