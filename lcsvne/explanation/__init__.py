"""Why an algorithm decided as it did, told from the facts that it recorded."""
