"""Reading and writing files. Every reader here returns a valid object or raises `FileError`."""
