"""The HTML page: the data that it holds, and the script that explores it. `types.js` describes the data."""
