"""report.docx: the blocks of the report as a Word file. Its look is in styles.xml."""
