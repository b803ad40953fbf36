"""The Inkscape extension: its dialogs, its effects and its installer."""
