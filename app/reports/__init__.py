"""PDFs. reportlab is imported nowhere else."""
