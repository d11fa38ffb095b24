"""The EEDI and the EEXI, from the result of a trial."""
