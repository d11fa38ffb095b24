"""Reading instrument logs: tables and NMEA 0183."""
