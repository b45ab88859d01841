"""Studies: many runs that answer one question. `kinds` names them, and `conduct` carries one out."""
