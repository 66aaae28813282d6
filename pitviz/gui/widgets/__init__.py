"""The widgets that several panels and pages share."""
