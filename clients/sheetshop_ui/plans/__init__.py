"""An ended run's plans as the page holds them: looked up, measured, charted and edited. Nothing here is drawn."""
