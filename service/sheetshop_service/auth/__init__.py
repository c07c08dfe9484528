"""Who is calling: by API key, or by client certificate."""
