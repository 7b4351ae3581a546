"""From an agency's needs table, laid out its own way, to affected areas on the Sites sheet."""
