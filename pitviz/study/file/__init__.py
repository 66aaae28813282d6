"""The .pitviz study file, and settings files, which hold any of its sections."""
