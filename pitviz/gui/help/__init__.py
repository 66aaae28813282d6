"""The manual inside the window, which is made from the pages under docs/."""
