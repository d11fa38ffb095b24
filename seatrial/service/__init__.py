"""Following the ship in service against her trial."""
