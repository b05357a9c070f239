"""Points, centres and labels from the files and arrays that people have."""
