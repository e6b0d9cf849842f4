"""From the YAML that a user wrote to checked settings with every default filled in."""
