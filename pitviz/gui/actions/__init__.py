"""The menus, and what their items do."""
