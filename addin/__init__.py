"""Everything that meets a person: cells, files, workbooks, documents and the command."""
