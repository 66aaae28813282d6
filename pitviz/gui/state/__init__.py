"""What the window holds, and the workers that keep it current. No widget lives here."""
