"""What a trial is: frozen, validated records, and the editions as data."""
