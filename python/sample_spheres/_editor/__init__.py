"""The live editor: a page in the user's browser, and the server behind it."""
