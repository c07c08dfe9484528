"""The names of the months, from January on, without accents."""

# English, then what German, Dutch, French, Spanish and Italian add. Three letters or more of a name are enough.
MONTHS = (
    "january januari janvier enero gennaio",
    "february februari fevrier febrero febbraio",
    "march marz mrz maart mrt mars marzo",
    "april avril abril aprile",
    "may mai mei mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august augustus aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
