"""The dashboard. A callback parses a query string, calls `analysis`, and draws."""
