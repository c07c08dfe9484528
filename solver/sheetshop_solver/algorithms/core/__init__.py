"""What the study's GDE3 and the exact model share. They know only the core rules."""
