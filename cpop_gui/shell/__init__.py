"""Start-up, the main window and its menus. It puts the views together and connects them to the commands."""
