"""What the program needs of the computer: its own files, temporary ones, signals and threads. It knows no crews."""
