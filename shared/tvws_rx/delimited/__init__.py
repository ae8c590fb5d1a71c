"""Text to rows: encodings, dialects and mending. It knows no FCC table or column."""
