"""The ways to write yes and no, in lower case."""

YES = {"yes", "y", "true", "1", "x", "on", "ja", "j", "wahr", "waar", "oui", "vrai", "si", "✓", "✔"}
NO = {"no", "n", "false", "0", "off", "nein", "nee", "falsch", "onwaar", "non", "faux"}
