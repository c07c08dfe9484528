"""The ways to write yes and no, in lower case."""

YES = {"yes", "y", "true", "1", "x", "on", "ja", "j", "wahr", "waar", "oui", "vrai", "si", "✓", "✔"}
NO = {"no", "n", "false", "0", "off", "nein", "nee", "falsch", "onwaar", "non", "faux"}

# Statuses, squashed.
FINISHED = {"done", "complete", "completed", "finished", "closed"}
CANCELLED = {"cancel", "cancelled", "canceled", "skipped"}
UNFINISHED = {
    *("open", "pending", "ready", "waiting", "notstarted", "planned", "released", "todo", "blocked", "onhold"),
    *("progress", "inprogress", "inprocess", "workinprogress", "started", "running"),
    *("waitingforanotherwo", "waitingforcomponents"),
}
