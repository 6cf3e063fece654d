hydrant_add_folders_of(.)
