"""From scores to decisions: match, rank and explain."""
