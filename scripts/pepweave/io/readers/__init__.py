"""Reading exports, FASTA files and lists of proteins. Nothing here knows of statistics."""
