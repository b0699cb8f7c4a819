"""What every view is built from: ids, markup, the glossary, and the channel to the browser."""
