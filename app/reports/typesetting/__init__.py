"""What every PDF is set with: the page, styles and tables, fonts, and the shaping of scripts."""
