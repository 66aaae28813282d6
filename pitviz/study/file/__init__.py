"""The .pitviz file, and settings files, which are any part of one."""
