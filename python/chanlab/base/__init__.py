"""What every subject needs: errors, validated records, text files and units."""
