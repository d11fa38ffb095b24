"""The speed/power analysis, following the methods of ISO 15016 and ITTC 7.5-04-01-01.1."""
