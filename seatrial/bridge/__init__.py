"""The trial as the bridge sees it while it goes on."""
