"""What every view is built from: markup, the glossary, and the channel to the browser."""
